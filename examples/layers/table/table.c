#include <string.h>
#include <hash.h>
#include <table.h>

enum { BUCKETS = 256 };
static struct entry *buckets[BUCKETS];

struct entry *table_entry(const char *word)
{
    struct entry **bucket = &buckets[hash_text(word) % BUCKETS];
    for (struct entry *entry = *bucket; entry; entry = entry->next)
        if (strcmp(entry->word, word) == 0)
            return entry;
    return *bucket = entry_new(word, *bucket);
}
