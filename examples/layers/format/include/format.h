#pragma once
#include <entry.h>

void format_print(const struct entry *entry);
