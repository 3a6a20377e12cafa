// Marks what the shared libraries export. All else in them is hidden.
#pragma once

#define STATELANE_API __attribute__((visibility("default")))
