/* make_enum WORDS HEADER: writes an enum of the words, and a table of their names. */
#include <stdio.h>

static void write_each(FILE *words, FILE *header, const char *format)
{
    char word[64];
    rewind(words);
    while (fscanf(words, "%63s", word) == 1)
        fprintf(header, format, word);
}

int main(int argc, char **argv)
{
    FILE *words = argc == 3 ? fopen(argv[1], "r") : NULL;
    FILE *header = words ? fopen(argv[2], "w") : NULL;
    if (!header) {
        fputs("usage: make_enum WORDS HEADER\n", stderr);
        return 1;
    }
    fputs("enum {\n", header);
    write_each(words, header, "    VALUE_%s,\n");
    fputs("    VALUE_COUNT\n};\n\nstatic const char *const value_names[] = {\n", header);
    write_each(words, header, "    \"%s\",\n");
    fputs("};\n", header);
    return fclose(header) != 0;
}
