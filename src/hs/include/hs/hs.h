/* Statelane behind the C interface of Hyperscan 5.4. docs/hyperscan.md lists the differences. */
#ifndef STATELANE_HS_H
#define STATELANE_HS_H

/* The release of Hyperscan whose interface this is. */
#define HS_MAJOR 5
#define HS_MINOR 4
#define HS_PATCH 0

#include "hs_compile.h"
#include "hs_runtime.h"

#endif
