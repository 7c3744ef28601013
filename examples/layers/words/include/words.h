#pragma once

/* Prints how often the word has been seen, this time included. */
void words_count(const char *word);
