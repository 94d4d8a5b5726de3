# SPDX-License-Identifier: MIT

"""What signals, closed pipes and long films do to nis-upscale."""

import os
import resource
import signal
import subprocess
from pathlib import Path

from judge import V, Judged, make
from support import PATIENCE, PROGRAM, main, run, size_of, wait_for


def drafts():
    return list(Path().glob("*.part"))


class Process(Judged):
    def setUp(self):
        super().setUp()
        # A shell's background job, or nohup, ignores these, and so would the program.
        for number in signal.SIGHUP, signal.SIGQUIT:
            signal.signal(number, signal.SIG_DFL)

    def start_endless(self, *arguments, **options):
        """Returns once the draft has something in it."""
        source = self.start(
            "ffmpeg",
            "-v",
            "quiet",
            "-f",
            "lavfi",
            "-i",
            "testsrc2",
            "-f",
            "yuv4mpegpipe",
            "-",
            stdout=subprocess.PIPE,
            stdin=subprocess.DEVNULL,
        )
        process = self.start(
            PROGRAM, "-q", "-", *arguments, stdin=source.stdout, start_new_session=True, **options
        )
        wait_for(
            "the draft",
            lambda: any(os.listdir(path) if path.is_dir() else path.stat().st_size for path in drafts()),
        )
        return process

    def test_only_ctrl_c_keeps_a_part(self):
        Path("out.mkv").write_text("precious")
        for number in signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGKILL:
            for send in os.kill, os.killpg:
                for output in "out.mkv", "f%d.jpg":
                    with self.subTest(signal=number, send=send, output=output):
                        process = self.start_endless(
                            output,
                            "--force",
                            stderr=subprocess.PIPE,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CORE, (0, 0)),
                        )
                        send(process.pid, number)
                        process.communicate(timeout=PATIENCE)
                        self.assertEqual((process.returncode, os.listdir()), (-number, ["out.mkv"]))
        self.assertEqual(Path("out.mkv").read_text(), "precious")

        process = self.start_endless("out.mkv", "--force")
        os.killpg(process.pid, signal.SIGINT)
        self.assertEqual((process.wait(PATIENCE), size_of("out.mkv"), drafts()), (130, (640, 480), []))

    def test_nohup_is_heeded(self):
        process = self.start_endless(
            "out.mkv", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
        )
        os.killpg(process.pid, signal.SIGHUP)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), 130)

    def test_ctrl_c_while_a_fifo_opens(self):
        os.mkfifo("in.y4m")
        process = self.start(PROGRAM, "in.y4m", "out.mp4")
        wait_for("the draft", drafts)
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.wait(PATIENCE), os.listdir()), (1, ["in.y4m"]))

    def test_a_batch_outlives_the_reader_of_its_messages(self):
        process = self.start(PROGRAM, "-o", "out", make("a.mp4", V), make("b.mp4", V), stderr=subprocess.PIPE)
        process.stderr.close()
        self.assertEqual((process.wait(PATIENCE), sorted(os.listdir("out"))), (0, ["a.mp4", "b.mp4"]))

    def test_a_full_disk_changes_nothing(self):
        make("in.mp4", V)
        for output in "out.mp4", "out.png", "out.jpg":
            result = run(
                PROGRAM,
                "in.mp4",
                output,
                text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
            )
            self.assertIn("cannot be written: File too large", result.stderr)
            self.assertEqual((result.returncode, os.listdir()), (1, ["in.mp4"]))

    def test_a_replaced_file_keeps_its_mode(self):
        Path("out.mp4").touch()
        for mode in 0o600, 0o664:
            os.chmod("out.mp4", mode)
            self.upscale(make("in.mp4", V), "out.mp4", "--force")
            self.assertEqual(os.stat("out.mp4").st_mode & 0o777, mode)

    def test_memory_does_not_grow_with_the_film(self):
        if "ASAN_OPTIONS" in os.environ:
            self.skipTest("AddressSanitizer holds freed memory back")
        make(
            "minute.mkv", "-f lavfi -i testsrc2=s=32x32:d=60 -f lavfi -i sine=d=60:r=48000 -c:a ac3 -b:a 32k"
        )
        peaks = []
        for minutes in 12, 120:
            make("in.mkv", f"-stream_loop {minutes - 1} -i minute.mkv -c copy")
            process = self.start(
                PROGRAM,
                "-qf",
                "in.mkv",
                "out.mkv",
                "--encoder-option",
                "preset=ultrafast",
                env=os.environ | {"VK_DRIVER_FILES": os.devnull},
            )
            _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(status, 0)
            peaks.append(usage.ru_maxrss)
        self.assertLess(peaks[1], 1.1 * peaks[0])


main()
