"""From the bytes of a file, or a frame, to headers over uninterpreted cells."""
