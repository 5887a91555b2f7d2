# shellcheck shell=bash
# Shared by the scripts in this folder: where things are, and how to install packages.
#
# The scripts use the packaged slapd. For another, set GSER_OPENLDAP_PREFIX to where it is
# installed, and GSER_OPENLDAP_SRC to the tree that it was built in.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if [ -n "${GSER_OPENLDAP_PREFIX-}" ]; then
    GSER_OPENLDAP_PREFIX=$(realpath -e "$GSER_OPENLDAP_PREFIX")
    : "${GSER_OPENLDAP_SRC:?must name the tree that this slapd was built in}"
    : "${GSER_BUILD_DIR:=$top/build/for${GSER_OPENLDAP_PREFIX//[^A-Za-z0-9.]/-}}"
    slapd_program=$GSER_OPENLDAP_PREFIX/libexec/slapd
    slapd_modules=$GSER_OPENLDAP_PREFIX/libexec/openldap
    slapd_schemas=$GSER_OPENLDAP_PREFIX/etc/openldap/schema
else
    slapd_program=/usr/sbin/slapd slapd_modules=/usr/lib/ldap slapd_schemas=/etc/ldap/schema
fi
export slapd_program slapd_modules slapd_schemas
GSER_BUILD_DIR=$(realpath -m "${GSER_BUILD_DIR:-$top/build}")
export GSER_BUILD_DIR
export PATH="$PATH:/usr/sbin:/sbin"
# The file that tells a root made by scripts/test-on from a real system.
export throwaway_mark=.slapd-gser-throwaway

# Print a progress note.
say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

# Print an error and stop.
die() {
    say "$@"
    exit 1
}

# Run a command as root.
as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "not root, and there is no sudo to run: $*"
    fi
}

# Succeed if the Debian package is installed.
is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

# Install those of the named packages that are missing, leaving the system's slapd alone.
need_packages() {
    command -v dpkg-query >/dev/null ||
        die "this script needs apt; elsewhere use ./configure --with-openldap-src=DIR"
    local package missing=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    # apt does not wait for its lock, and several scripts may be running.
    (flock 8 && install_packages "${missing[@]}") 8<"$top/scripts/common.sh" || exit
}

install_packages() {
    local plan
    say "installing $*"
    as_root apt-get -qq update >&2 || say "some package lists could not be updated"
    plan=$(apt-get --simulate install --no-install-recommends "$@") || return
    if grep -q '^Inst slapd ' <<<"$plan"; then
        if is_installed slapd; then
            die "that would upgrade and restart this system's slapd; upgrade it yourself first"
        fi
        # Without a configuration the package creates no database and starts no server.
        as_root debconf-set-selections <<<'slapd slapd/no_configuration boolean true' || return
    fi
    as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
        apt-get -qq install --no-install-recommends --no-remove "$@" >&2
}
