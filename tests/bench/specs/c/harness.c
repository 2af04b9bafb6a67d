/* Runs `run` on a file twice, and prints the checksum and the nanoseconds of the second time. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* The text is followed by two NULs. */
unsigned long run(char *text, size_t len);

static long now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000 + time.tv_nsec;
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file || fseek(file, 0, SEEK_END)) return 1;
    size_t len = ftell(file);
    char *text = calloc(len + 2, 1);
    rewind(file);
    if (!text || fread(text, 1, len, file) != len) return 1;
    run(text, len);
    long start = now();
    unsigned long checksum = run(text, len);
    printf("%lu %ld\n", checksum, now() - start);
}
