#include <stdlib.h>
#include <string.h>
#include <entry.h>

struct entry *entry_new(const char *word, struct entry *next)
{
    struct entry *entry = calloc(1, sizeof *entry + strlen(word) + 1);
    if (!entry)
        abort();
    strcpy(entry->word, word);
    entry->next = next;
    return entry;
}
