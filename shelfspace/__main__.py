from shelfspace.cli import main

main()
