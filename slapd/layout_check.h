/* A slapd of the right release may still have been patched, or configured with other options. So
 * slapd is made to fill in its structures, and its values are looked for where our headers say. */
#ifndef GSER_SLAPD_LAYOUT_CHECK_H
#define GSER_SLAPD_LAYOUT_CHECK_H

/* The name of a structure that this slapd lays out differently from our headers, or NULL. */
const char *slapd_layout_difference(void);

#endif
