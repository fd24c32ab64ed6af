"""Usage: compare.py IMAGE FRAME. Fails unless the 10-bit frame is the 8-bit image, bit for bit."""

import subprocess
import sys
from pathlib import Path

image, frame = sys.argv[1:]
decode = ["ffmpeg", "-v", "error", "-i", image, "-f", "rawvideo", "-pix_fmt", "gray", "-"]
grey = subprocess.run(decode, stdout=subprocess.PIPE, check=True).stdout
# The model widens each value to 10 bits, and the link keeps 0 to 3 for its reserved words.
expected = b"".join(max(value << 2 | value >> 6, 4).to_bytes(2, "little") for value in grey)
if Path(frame).read_bytes() != expected:
    sys.exit(f"{frame} differs from {image}")
print(f"All {len(grey)} pixels in memory equal the image.")
