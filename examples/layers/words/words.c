#include <format.h>
#include <table.h>
#include <words.h>

void words_count(const char *word)
{
    struct entry *entry = table_entry(word);
    entry->count++;
    format_print(entry);
}
