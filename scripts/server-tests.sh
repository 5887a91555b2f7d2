# shellcheck shell=bash disable=SC2154 # common.sh sets top
# Shared by the scripts that run the tests against a real slapd.

# pytest's options for one worker a core. A file stays on one worker, since its tests share servers.
on_all_cores=(--numprocesses="$(nproc)" --dist=loadfile)

# Run pytest on what is built already; on all cores, unless an argument names tests.
run_server_tests() {
    local argument workers=("${on_all_cores[@]}")
    need_packages slapd ldap-utils lmdb-utils liblmdb0 ca-certificates openssl python3-pytest \
        python3-pytest-xdist python3-ldap python3-asn1crypto python3-cryptography \
        python3-pyasn1-modules python3-ldap3 libapache-directory-api-java default-jdk-headless \
        libpam-pkcs11 softhsm2 opensc libsss-certmap0
    for argument; do
        if [[ $argument != -* && ($argument == */* || $argument == *.py*) ]]; then workers=(); fi
    done
    # Debian's Python is the one that sees the packages above.
    env -C "$top" /usr/bin/python3 -m pytest "${workers[@]}" "$@"
}
