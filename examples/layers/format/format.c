#include <stdio.h>
#include <format.h>

void format_print(const struct entry *entry)
{
    printf("%s: %d\n", entry->word, entry->count);
}
