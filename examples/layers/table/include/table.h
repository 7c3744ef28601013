#pragma once
#include <entry.h>

/* The entry for a word, which is made if there is none. */
struct entry *table_entry(const char *word);
