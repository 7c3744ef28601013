#pragma once

struct entry {
    struct entry *next;
    int count;
    char word[];
};

/* Ends the program if there is no memory. */
struct entry *entry_new(const char *word, struct entry *next);
