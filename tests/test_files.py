"""An output that cannot be written is refused before the work, with its true cause."""

import os
import subprocess
import sys

import pytest

from shelfspace import InputError
from shelfspace.errors import command_line
from shelfspace.files import check_writable, write_text


@pytest.mark.parametrize("write", [check_writable, lambda path: write_text(path, "new")])
@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("kept.csv", "it is read-only"),
        ("link.csv", "it is read-only"),
        ("kept.csv/deeper/plan.csv", "kept.csv is not a folder"),
        ("folder.csv", "it is a folder"),
        ("pipe.csv", "not an ordinary file"),
        ("x" * 300 + ".csv", "too long"),
    ],
)
def test_a_target_is_refused_and_untouched(tmp_path, write, target, cause):
    (kept := tmp_path / "kept.csv").write_text("approved")
    kept.chmod(0o444)
    (tmp_path / "link.csv").symlink_to(kept)
    (tmp_path / "folder.csv").mkdir()
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(InputError, match=f"cannot be written: .*{cause}"):
        write(tmp_path / target)
    assert (kept.read_text(), len(list(tmp_path.iterdir()))) == ("approved", 4)


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "new" / "deeper" / "plan.csv")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("command", "output"), [("solve", "plan.csv"), ("select", "policy.toml")])
def test_outputs_are_checked_before_the_input_is_even_read(cli, tmp_path, command, output):
    (tmp_path / "file").touch()
    assert "file is not a folder" in cli(command, "absent.csv", "-o", f"file/{output}", code=2).stderr


@pytest.mark.parametrize(
    ("platform", "text"),
    [
        ("linux", r"""run 'a:x=1|2' 'C:\My plans\' 'say "hi"' '' 0.5"""),
        ("win32", r'run "a:x=1|2" "C:\My plans\\" "say ""hi""" "" 0.5'),
    ],
)
def test_a_printed_command_is_quoted_for_the_users_shell(monkeypatch, platform, text):
    monkeypatch.setattr(sys, "platform", platform)
    assert command_line(["run", "a:x=1|2", "C:\\My plans\\", 'say "hi"', "", 0.5]) == text


@pytest.mark.parametrize("closed", ["2>&- <&-", ">&-"])
def test_a_command_with_closed_streams_still_writes_its_plan(tmp_path, examples, closed):
    command = [sys.executable, "-m", "shelfspace", "solve", examples / "cereals.csv", "--shelf-width", 200]
    command += ["--solver", "proportional", "--time-limit", 60, "-o", tmp_path / "plan.csv"]
    subprocess.run(f"{command_line(command)} {closed}", shell=True, check=True)
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 21
