AC_PREREQ([2.69])
AC_INIT([slapd-gser], [0.1.0])
AC_CONFIG_SRCDIR([module.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_ARG_WITH([moduledir],
  [AS_HELP_STRING([--with-moduledir=DIR], [where slapd looks for modules @<:@LIBDIR/ldap@:>@])],
  [moduledir=$withval], [moduledir='${libdir}/ldap'])
AS_CASE([$moduledir], [yes|no|''], [AC_MSG_ERROR([--with-moduledir needs a folder])])
AC_SUBST([moduledir])

dnl slapd installs no headers for modules, so they come from its source tree.
AC_ARG_WITH([openldap-src],
  [AS_HELP_STRING([--with-openldap-src=DIR],
    [OpenLDAP tree, configured like the slapd that will load the module (required)])])
AS_CASE([$with_openldap_src], [yes|no|''],
  [AC_MSG_ERROR([slapd's headers are needed: pass --with-openldap-src=DIR, or run scripts/build])])
openldap_build=`cd "$with_openldap_src" 2>/dev/null && pwd` ||
  AC_MSG_ERROR([--with-openldap-src: $with_openldap_src is not a folder])

dnl A tree configured in a folder of its own names its sources in its Makefile.
openldap_src=$openldap_build
AS_IF([test ! -f "$openldap_src/servers/slapd/slap.h" && test -f "$openldap_build/Makefile"],
  [openldap_src=`sed -n 's/^top_srcdir *= *//p' "$openldap_build/Makefile"`
   openldap_src=`cd "$openldap_build" && cd "$openldap_src" && pwd`])

AS_IF([test ! -f "$openldap_src/servers/slapd/slap.h"],
  [AC_MSG_ERROR([$openldap_build is not an OpenLDAP source tree: no servers/slapd/slap.h])],
  [test ! -f "$openldap_src/servers/slapd/slap-config.h"],
  [AC_MSG_ERROR([$openldap_build is too old: OpenLDAP 2.5 or later is needed])],
  [test ! -f "$openldap_build/include/portable.h"],
  [AC_MSG_ERROR([$openldap_build is not configured: run its ./configure with the options
your slapd was built with, then: make -C $openldap_build/include])],
  [test ! -f "$openldap_build/include/ldap_config.h"],
  [AC_MSG_ERROR([$openldap_build is configured but not built; run: make -C $openldap_build/include])])
SLAPD_CPPFLAGS="-isystem $openldap_build/include -isystem $openldap_src/include"
SLAPD_CPPFLAGS="$SLAPD_CPPFLAGS -isystem $openldap_src/libraries/liblmdb"
AC_SUBST([SLAPD_CPPFLAGS], ["$SLAPD_CPPFLAGS -isystem $openldap_src/servers/slapd"])
AC_SUBST([openldap_build])

PKG_CHECK_MODULES([UTF8PROC], [libutf8proc])
PKG_CHECK_MODULES([NETTLE], [nettle])
PKG_CHECK_MODULES([GNUTLS], [gnutls])
PKG_CHECK_MODULES([LDAP], [ldap lber])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
  [AC_MSG_WARN([cmocka was not found; "make check" needs it])])
AC_SEARCH_LIBS([pthread_key_create], [pthread])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
