# SPDX-License-Identifier: MIT

"""Small files of many kinds, each into every format."""

from pathlib import Path

from judge import A, V, Judged, make, thumbnails, tones
from support import first_frame, main, psnr, size_of, streams

CODECS = {
    "h264-aac.mp4": f"{V} {A}",
    "h265.mp4": f"{V} {A} -c:v libx265 -x265-params log-level=none",
    "prores.mov": f"{V} {A} -c:v prores_ks -c:a pcm_s24le",
    "qtrle.mov": f"{V} -c:v qtrle -pix_fmt rgb24",
    "vp8-opus.webm": f"{V} {A} -c:v libvpx -c:a libopus",
    "vp9-vorbis.webm": f"{V} {A} -c:v libvpx-vp9 -cpu-used 8 -c:a libvorbis",
    "flac.mkv": f"{V} {A} -c:v ffv1 -c:a flac",
    "xvid.avi": f"{V} {A} -c:v mpeg4 -bf 2 -vtag XVID -q:v 3",
    "h264.avi": f"{V} -c:v libx264",
    "mjpeg.avi": f"{V} {A} -c:v mjpeg -q:v 3 -c:a pcm_u8",
    "h264.ts": f"{V} {A} -c:v libx264 -c:a aac",
    "mpeg2.mpg": f"{V} {A} -c:v mpeg2video -bf 2 -q:v 3",
    "h264.flv": f"{V} {A} -c:v libx264 -c:a aac",
    "theora.ogv": f"{V} {A} -q:v 8",
    "wmv.asf": f"{V} {A} -c:v wmv2 -q:v 3",
}
PIXELS = ["yuv422p10le", "yuv444p", "gray", "gbrp10le"]
RATES = {
    "ntsc.mp4": f"{V}:r=30000/1001",
    "fast.mkv": f"{V}:r=120",
    "slow.mp4": "-f lavfi -i testsrc2=s=160x120:d=6:r=1/2",
    "gaps.webm": "-f lavfi -i testsrc2=s=160x120:d=10 -vsync vfr -c:v libvpx "
    "-vf \"select='lt(t,1)+not(mod(n,50))'\"",
    "odd-size.mkv": f"{V} -vf scale=161:121 -pix_fmt yuv444p",
}
LAYOUTS = {
    "stereo.mkv": f"{tones('stereo', 2)} -c:a mp3",
    "truehd.mkv": f"{tones('5.1(side)', 6)} -strict -2 -c:a truehd",
    "ac3.mkv": f"{tones('5.1(side)', 6)} -c:a ac3",
    "dts.mkv": f"{tones('5.1(side)', 6)} -strict -2 -c:a dca",
    "flac.mkv": f"{tones('5.1', 6)} -c:a flac",
    "opus.webm": f"{tones('5.1', 6)} -c:v libvpx -c:a libopus",
}


class Matrix(Judged):
    def test_containers_and_codecs(self):
        for name, arguments in CODECS.items():
            self.assert_faithful(make(name, arguments))
            for still in f"{name}.png", f"{name}.jpg":
                with self.subTest(still):
                    self.assertIn("only the first frame", self.upscale(name, still))
                    self.assertGreater(psnr(thumbnails(name)[0], thumbnails(still)[0]), 28)

    def test_pixel_formats(self):
        for pixels in PIXELS:
            self.assert_faithful(make(f"{pixels}.mkv", f"{V} -c:v ffv1 -pix_fmt {pixels}"))
            [video] = streams(f"out-{pixels}.mkv.mp4", "v")
            self.assertEqual("10" in video["pix_fmt"], "10" in pixels)

    def test_frame_rates(self):
        for name, arguments in RATES.items():
            self.assert_faithful(make(name, arguments))

    def test_audio_layouts(self):
        for name, arguments in LAYOUTS.items():
            self.assert_faithful(make(name, f"{V} {arguments}"))

    def test_rare_layouts_keep_every_channel(self):
        for layout, count, codec in [("2.1", 3, "wavpack"), ("quad", 4, "wavpack"),
                                     ("6.1", 7, "flac"), ("7.1", 8, "flac")]:
            source = make(f"{layout}.mkv", f"{V} {tones(layout, count)} -c:a {codec}")
            for result in f"{source}.mp4", f"{source}.webm":
                with self.subTest(result):
                    said = self.upscale(source, result)
                    self.assert_same_audio(source, result)
                    self.assertEqual("other places" in said,
                                     count == 3 or (count == 4 and result.endswith(".mp4")))

    def test_each_codec(self):
        names = {"h264": "h264", "h265": "hevc", "vp9": "vp9", "av1": "av1"}
        for codec, name in names.items():
            formats = ["mp4", "mkv"] + ["webm", "mov"] * (codec in ("vp9", "av1"))
            for source in "h264-aac.mp4", "gaps.webm":
                path = make(f"{codec}-{source}", (CODECS | RATES)[source])
                self.assert_faithful(path, formats, ["--codec", codec, "--scale", 1.2])
                self.assertEqual(streams(f"out-{path}.mkv", "v")[0]["codec_name"], name)

    def test_noisy_video_keeps_its_last_frames(self):
        noisy = f"{V.replace('d=1', 'd=2')} -vf noise=alls=20:allf=t -pix_fmt yuv420p -crf 15"
        self.assert_faithful(make("in.mp4", noisy), ["webm"])

    def test_cut_by_an_edit_list(self):
        make("long.mp4", f"{V} {A} -sc_threshold 0 -preset ultrafast".replace("d=1", "d=30"))
        for seconds in 9, 5:
            source = make(f"{seconds}.mp4", f"-ss 18 -i long.mp4 -t {seconds} -c copy")
            self.assert_faithful(source, ["mp4", "mkv"], ["--scale", 1])

    def test_gif(self):
        make("even.gif", "-f lavfi -i testsrc=s=64x48:r=10:d=1")
        make("uneven.gif", "-i even.gif -vf \"select='lt(n,3)+eq(n,8)'\" -vsync vfr")
        for source in "even.gif", "uneven.gif":
            self.assert_faithful(source)

    def test_joined_streams_keep_the_first_size(self):
        parts = [make(f"{size}.ts", f"{V} {A} -s {size} -r {rate} -c:v libx264")
                 for size, rate in (("160x120", 25), ("240x180", 30))]
        Path("in.ts").write_bytes(b"".join(Path(part).read_bytes() for part in parts))
        for result in "out.mkv", "out.mp4", "out.webm":
            with self.subTest(result):
                self.upscale("in.ts", result)
                self.assertEqual(size_of(result), (320, 240))
                expected = thumbnails(parts[0]) + thumbnails(parts[1])
                for old, new in zip(expected, thumbnails(result), strict=True):
                    self.assertGreater(psnr(old, new), 28)

    def test_stills(self):
        kinds = ["rgb24.bmp", "rgb24.tiff", "yuv420p.webp", "rgb24.ppm", "gray.jpg", "pal8.png",
                 "gray.png", "ya8.png", "rgb48be.png", "rgba64be.png", "gray16be.png"]
        for source in kinds:
            make(source, f"{V} -frames 1 -pix_fmt {source.split('.')[0]}")
            for extension in "png", "jpg", "mp4", "webm":
                with self.subTest(source=source, into=extension):
                    result = f"{source}.{extension}"
                    self.upscale(source, result)
                    self.assertEqual(size_of(result), (320, 240))
                    self.assertGreater(
                        psnr(first_frame(source, (20, 15)), first_frame(result, (20, 15))), 28)


main()
