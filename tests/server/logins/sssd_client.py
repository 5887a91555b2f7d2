"""Start sssd in this mount namespace, and print the user of each certificate, or "-".

Usage: sssd_client.py FILES FOLDER CERTIFICATE...
FILES holds sssd's packages, FOLDER has etc/sssd/sssd.conf, and a certificate is base64.
"""

import ctypes
import errno
import shutil
import subprocess
import sys
import time
from pathlib import Path

files, folder, *certificates = sys.argv[1:]


def mount(*arguments):
    subprocess.run(["mount", "--no-mtab", *arguments], check=True)


def user_of(certificate):
    user, kind = ctypes.c_char_p(), ctypes.c_int()
    error = ctypes.CDLL("libsss_nss_idmap.so.0").sss_nss_getnamebycert(
        certificate.encode(), ctypes.byref(user), ctypes.byref(kind))
    if error not in (0, errno.ENOENT):
        raise OSError(error, "sssd did not answer")
    return "-" if error else user.value.decode()


for top, upper in ("/usr", files), ("/etc", folder):
    mount("-t", "overlay", "-o", f"lowerdir={upper}{top}:{top}", "overlay", top)
for top in "/var/lib", "/var/log", "/run":
    mount("-t", "tmpfs", "tmpfs", top)
shutil.copytree(f"{files}/var", "/var", dirs_exist_ok=True, copy_function=shutil.copy)
with subprocess.Popen(["/usr/sbin/sssd", "--interactive", "--logger=stderr"],
                      stdout=sys.stderr) as sssd:
    try:
        while sssd.poll() is None and not any(Path("/run").rglob("sssd.pid")):
            time.sleep(0.05)
        print(*map(user_of, certificates))
    finally:
        sssd.terminate()
