/* Knows DER that was wrapped as text, which is the commonest mistake in storing a certificate. */
#ifndef GSER_SYNTAXES_ARMOR_H
#define GSER_SYNTAXES_ARMOR_H

#include "base/error.h"

/* For input that was refused where DER belongs: if it is PEM or base64, makes the error say so, and
 * how to convert it. Otherwise false, and the error stays as it is. */
bool armor_explain(struct span input, struct error *error);

#endif
