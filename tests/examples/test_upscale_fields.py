# SPDX-License-Identifier: MIT

"""Interlaced video and telecined film. A bar moves 3 pixels from each picture to
the next, so a result tells by itself what became of them."""

import re
from pathlib import Path

from judge import UNCHANGED, Judged, checksums, make, read_with_mediainfo, shown_times
from support import SAMPLES, ffmpeg, main, output_of, psnr, run, size_of, streams

WIDTH, HEIGHT, STEP, BAR = 256, 64, 3, 16
FILM = 24000 / 1001
MPEG2 = "-c:v mpeg2video -q:v 2 -bf 2"
FIELD_CODING = "-flags +ilme+ildct"
PHONE = SAMPLES / "movie1/VID_20191220_170832.mp4"


def bar(rate, count=60):
    place = f"{STEP}*N+8"
    return (
        f'-f lavfi -i "color=s={WIDTH}x{HEIGHT}:r={rate},trim=end_frame={count},'
        f"geq=lum='if(between(X,{place},{place}+{BAR - 1}),200,30)':cb=128:cr=128\""
    )


def interlace(order, flag=None):
    return f"-vf tinterlace=interleave_{order},setfield={flag or order[0] + 'ff'}"


def find_pictures(path):
    """For each frame, the picture that its even rows show and that of its odd ones."""
    width, height = size_of(path)
    frames = ffmpeg("-i", path, "-vsync", "passthrough", "-pix_fmt", "gray", "-f", "rawvideo", "-")

    def picture(start):
        lit = [x for x, code in enumerate(frames[start:start + width]) if code > 115]
        return round(((sum(lit) / len(lit) + 0.5) * WIDTH / width - 8 - BAR / 2) / STEP)

    middle = height // 4 * 2 * width
    return [(picture(at), picture(at + width)) for at in range(middle, len(frames), width * height)]


def add_pulldown(source, result):
    """Sets the flags in MPEG-2 with no B-frames, as a DVD's encoder does."""
    video = bytearray(Path(source).read_bytes())
    for header in re.finditer(rb"\0\0\x01\xb3", video):
        video[header.end() + 3] = video[header.end() + 3] & 0xF0 | 4
    for extension in re.finditer(rb"\0\0\x01\xb5[\x10-\x1f]", video):
        video[extension.end()] &= ~8
    for number, extension in enumerate(re.finditer(rb"\0\0\x01\xb5[\x80-\x8f]", video)):
        video[extension.end() + 2] = video[extension.end() + 2] & ~0x82 | (0x82, 0, 2, 0x80)[number % 4]
    Path(result).write_bytes(video)
    return result


class Fields(Judged):
    def assert_restored(self, source, words, rate, result="out.mp4", options=(), pictures=range(60)):
        with self.subTest(source=source, result=result):
            said = self.upscale(source, result, "--force", *options)
            self.assertRegex(said, f"^nis-upscale: {source}: {words}.*\n$")
            self.assertEqual(find_pictures(result), [(number, number) for number in pictures])
            times = shown_times(result)
            for number, time in enumerate(times):
                self.assertAlmostEqual(time - times[0], number / rate, delta=0.0011)
            self.assertEqual(
                read_with_mediainfo(result, "Video").get("ScanType", "Progressive"), "Progressive"
            )

    def test_each_field_becomes_a_frame_whatever_the_flags_say(self):
        for name, order, coding in [
            ("dvd.vob", "top", f"{interlace('top')} {MPEG2} {FIELD_CODING} -top 1"),
            ("camera.MTS", "bottom", f"{interlace('bottom')} -c:v libx264 {FIELD_CODING} -top 0 -f mpegts"),
            ("capture.avi", "top", f"{interlace('top', 'prog')} -c:v huffyuv -pix_fmt yuv422p"),
            ("wrong.mpg", "bottom", f"{interlace('bottom', 'tff')} {MPEG2} {FIELD_CODING} -top 1"),
            ("deep.mov", "bottom", f"{interlace('bottom', 'prog')} -c:v v210"),
        ]:
            self.assert_restored(make(name, f"{bar(50)} {coding}"), f"interlaced, {order} field first", 50)
        self.assert_restored("camera.MTS", "interlaced", 50, "out.webm")
        self.assert_restored("camera.MTS", "interlaced", 50, "out.mkv", ["--codec", "h265"])

    def test_hard_telecine_at_each_phase(self):
        for phase, order in enumerate(["top", "bottom", "top", "bottom", "top"]):
            filters = f"telecine=first_field={order},trim=start_frame={phase},setpts=PTS-STARTPTS"
            source = make(
                f"{phase}.mpg", f"{bar('24000/1001')} -vf {filters} -r 30000/1001 {MPEG2} {FIELD_CODING}"
            )
            self.assertIn("hard telecine; restoring its 23.976", self.upscale(source, "out.mp4", "--force"))
            first = find_pictures("out.mp4")[0][0]
            self.assertLessEqual(first, phase)
            self.assert_restored(source, "film with hard", FILM, pictures=range(first, 60))

    def test_telecine_whose_repeats_are_lost_in_noise(self):
        film = "-f lavfi -i testsrc=s=352x288:r=50:d=2"
        filters = "setpts=N*1001/24000/TB,fps=24000/1001,format=yuv420p,telecine,noise=alls=5:allf=t"
        said = self.upscale(make("in.mkv", f"{film} -vf {filters} {MPEG2}"), "out.mp4", *UNCHANGED)
        self.assertIn("hard telecine; restoring its 23.976", said)

    def test_soft_telecine_keeps_every_byte(self):
        make("film.m2v", f"{bar('24000/1001')} -c:v mpeg2video -q:v 2")
        add_pulldown("film.m2v", "soft.m2v")
        for source in "soft.m2v", *(
            make(f"soft.{kind}", "-fflags +genpts -i soft.m2v -c copy") for kind in ("vob", "mkv")
        ):
            self.assert_restored(
                source, "film with soft telecine", FILM, "out.mkv", ["--codec", "ffv1", *UNCHANGED]
            )
            self.assertEqual(checksums("out.mkv"), checksums("film.m2v"))

    def test_film_that_turns_from_soft_to_hard(self):
        make("film.m2v", f"{bar('24000/1001')} -frames 32 -c:v mpeg2video -q:v 2")
        make(
            "hard.m2v",
            f"{bar('24000/1001')} -vf trim=start_frame=32,setpts=PTS-STARTPTS,telecine "
            f"-c:v mpeg2video -q:v 2 {FIELD_CODING} -top 1",
        )
        parts = add_pulldown("film.m2v", "soft.m2v"), "hard.m2v"
        Path("both.m2v").write_bytes(b"".join(Path(part).read_bytes() for part in parts))
        self.assert_restored("both.m2v", "film with", FILM)

    def test_fields_that_are_shifted_by_one(self):
        source = make("in.mkv", f"{bar(25)} -vf phase=t -c:v ffv1")
        self.assertIn("shifted by a field", self.upscale(source, "out.mp4"))
        self.assertEqual(find_pictures("out.mp4")[1:], [(number, number) for number in range(59)])

    def test_progressive_video_is_not_touched(self):
        for name, picture in {
            "bar": bar(25),
            "test": "-f lavfi -i testsrc2=s=192x144:d=2",
            "still": "-f lavfi -i smptebars=s=192x144:d=1",
            "phone": f"-i {PHONE} -s 480x270 -r 30 -an",
        }.items():
            with self.subTest(name):
                source = make(f"{name}.mpg", f"{picture} {MPEG2} {FIELD_CODING} -top 1")
                said = self.upscale(source, f"{name}.mkv", "--codec", "ffv1", *UNCHANGED)
                self.assertIn("progressive, though flagged interlaced", said)
                self.assertEqual(checksums(f"{name}.mkv"), checksums(source))

    def test_a_progressive_scene_among_interlaced_ones(self):
        make("fields.y4m", f"{bar(50)} {interlace('top')}")
        make("frames.y4m", f"{bar(25, 20)} -vf noise=alls=9,setfield=tff")
        make("in.mkv", "-i fields.y4m -i frames.y4m -i fields.y4m -lavfi concat=3 -c:v ffv1")
        self.upscale("in.mkv", "out.mkv", "--codec", "ffv1", *UNCHANGED)
        self.assertEqual(
            checksums("out.mkv")[70:100], [each for each in checksums("frames.y4m")[5:] for _ in "12"]
        )
        self.assertEqual(find_pictures("out.mkv")[100:], [(number, number) for number in range(60)])

    def test_real_video_is_as_good_as_by_bwdif(self):
        make("truth.y4m", f"-r 50 -i {PHONE} -frames 40 -s 512x288")
        make("in.mpg", f"-i truth.y4m {interlace('top')} {MPEG2} {FIELD_CODING} -top 1")
        self.upscale("in.mpg", "ours.y4m", *UNCHANGED)
        make("peer.y4m", "-i in.mpg -vf bwdif")
        truth, ours, peer = (
            ffmpeg("-i", f"{name}.y4m", "-vf", "crop=256:144", "-f", "rawvideo", "-")
            for name in ("truth", "ours", "peer")
        )
        self.assertGreaterEqual(psnr(ours, truth), psnr(peer, truth))

    def test_the_user_has_the_last_word(self):
        source = make("in.mkv", f"{bar(50)} {interlace('top')} -c:v ffv1")
        self.upscale(source, "wrong.mp4", "--field-order", "bff")
        self.assertEqual([even for even, _ in find_pictures("wrong.mp4")[:4]], [1, 0, 3, 2])
        self.upscale(make("frames.mkv", f"{bar(25)} -c:v ffv1"), "on.mp4", "--deinterlace", "on")
        self.assertEqual(len(shown_times("on.mp4")), 120)

    def test_off_keeps_the_fields_and_flags_them(self):
        for order, pictures in ("top", (0, 1)), ("bottom", (1, 0)):
            source = make(f"{order}.mkv", f"{bar(50)} {interlace(order, 'prog')} -c:v ffv1")
            for codec, extension in ("h264", "mp4"), ("h264", "mkv"), ("prores", "mov"), ("ffv1", "mkv"):
                with self.subTest(order=order, codec=codec, extension=extension):
                    result = f"{order}-{codec}.{extension}"
                    said = self.upscale(source, result, "--deinterlace", "off", "--codec", codec)
                    self.assertIn("keeping its fields", said)
                    self.assertEqual(
                        find_pictures(result), [tuple(n + each for each in pictures) for n in range(0, 60, 2)]
                    )
                    self.assertEqual(
                        read_with_mediainfo(result, "Video")["ScanOrder"], f"{order[0].upper()}FF"
                    )
        for result, *options in (
            ["out.webm"],
            ["out.png"],
            ["out.mp4", "--codec=h265"],
            ["out.mp4", "--codec=av1"],
        ):
            said = self.upscale("top.mkv", result, "--deinterlace", "off", *options, status=1)
            self.assertIn("cannot flag", said)

    def test_a_dvd_becomes_fit_for_a_television(self):
        flash = "color=0xc03020:s=720x480:r=60000/1001:d=3,drawbox=c=white:t=fill:enable='gte(t,2)'"
        make(
            "dvd.vob",
            f"-f lavfi -i \"{flash}\" {bar('60000/1001', 180).replace('*N', '*mod(N,70)')} "
            "-f lavfi -i \"aevalsrc='0.5*gte(t,2)*sin(3000*t)':d=3:s=48000\" -filter_complex "
            f"overlay,tinterlace=interleave_top -aspect 16:9 {MPEG2} {FIELD_CODING} -top 1 -c:a ac3 -f dvd",
        )
        for result in "film.mp4", "film.mkv":
            with self.subTest(result):
                self.upscale("dvd.vob", result, "--height", 1080, "--encoder-option", "preset=ultrafast")
                video = read_with_mediainfo(result, "Video")
                self.assertEqual(
                    [
                        video[key]
                        for key in ("Width", "Height", "PixelAspectRatio", "FrameRate", "matrix_coefficients")
                    ],
                    ["1920", "1080", "1.000", "59.940", "BT.709"],
                )
                self.assertEqual(
                    (streams(result, "v")[0]["index"], streams(result, "a")[0]["codec_name"]), (0, "ac3")
                )

                codes = ffmpeg(
                    "-i", result, "-vsync", "passthrough", "-vf", "crop=2:2", "-f", "rawvideo", "-"
                )
                # BT.709's codes for that red.
                for code, expected in zip(codes[3:6], (82.5, 106.5, 192)):
                    self.assertAlmostEqual(code, expected, delta=2)
                white = next(time for time, code in zip(shown_times(result), codes[::6]) if code > 200)
                sound = ffmpeg("-i", result, "-af", "aresample=8000:first_pts=0", "-f", "u8", "-")
                beep = next(at for at, code in enumerate(sound) if code > 150) / 8000
                self.assertAlmostEqual(white, beep, delta=0.015)

    def test_gstreamer_sees_progressive_video_too(self):
        if run("gst-inspect-1.0", "h264parse").returncode != 0:
            self.skipTest("GStreamer has no h264parse")
        self.upscale(make("in.mpg", f"{bar(50)} {interlace('top')} {MPEG2} {FIELD_CODING} -top 1"), "out.mp4")
        caps = output_of(
            "gst-launch-1.0", "-v", *"filesrc location=out.mp4 ! qtdemux ! h264parse ! fakesink".split()
        )
        self.assertRegex(
            caps.decode(), r"fakesink0.*framerate=\(fraction\)50/1.*coded-picture-structure=\(string\)frame"
        )


main(tools=["mediainfo", "gst-launch-1.0"], needs_samples=True)
