"""Authenticate by a folder of PAM services other than the machine's, and print PAM's result.

Usage: pam_client.py FOLDER SERVICE USER, with the PIN on standard input
"""

import ctypes
import sys

pam = ctypes.CDLL("libpam.so.0")
# A struct pam_conv, with the conversation that asks on the terminal or standard input.
conversation = (ctypes.c_void_p * 2)(
    ctypes.cast(ctypes.CDLL("libpam_misc.so.0").misc_conv, ctypes.c_void_p), None)
handle = ctypes.c_void_p()
folder, service, user = (argument.encode() for argument in sys.argv[1:])
if pam.pam_start_confdir(service, user, conversation, folder, ctypes.byref(handle)) != 0:
    sys.exit("PAM did not start")
result = pam.pam_authenticate(handle, 0)
pam.pam_end(handle, result)
ctypes.CDLL(None).fflush(None)
print(result)
