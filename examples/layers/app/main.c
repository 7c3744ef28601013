#include <words.h>

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        words_count(argv[i]);
    return 0;
}
