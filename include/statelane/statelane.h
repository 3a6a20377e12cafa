// The scanning library's whole API.
#pragma once

#include "statelane/database.h"
#include "statelane/error.h"
#include "statelane/finder.h"
#include "statelane/match.h"
#include "statelane/pattern.h"
#include "statelane/pattern_set.h"
#include "statelane/scanner.h"
#include "statelane/stream.h"
#include "statelane/version.h"
