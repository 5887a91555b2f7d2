/* Logs the values that several entries had before gser-unique forbade it, or got past it. */
#ifndef GSER_OVERLAY_DUPLICATES_H
#define GSER_OVERLAY_DUPLICATES_H

/* In the background, once for each gser-unique line. */
void duplicates_search_soon(void);

#endif
