typedef unsigned long size_t;
extern void *malloc(size_t size) __attribute__((__malloc__));
extern int printf(const char *__restrict format, ...);

typedef struct node {
    struct node *next;
    union { int number; const char *text; };
    unsigned flags : 3, : 0;
} node, *list;

enum colour { RED = 1 << 0, GREEN = 1 << 1, BLUE = RED | GREEN, };
_Static_assert(sizeof(node) >= 2 * sizeof(int), "a node " "has room");

static const int primes[] = { [0] = 2, 3, 5, 7, };
static int (*compare)(const void *, const void *);

list push(list head, int number) {
    node *fresh = malloc(sizeof *fresh);
    *fresh = (node){ .next = head, .number = number };
    return fresh;
}

static inline size_t length(list head) {
    size_t count = 0;
    for (node *at = head; at != (void *) 0; at = at->next)
        count++;
    return count;
}

int describe(int node, double scale) {
    switch (node % 3) {
    case 0: node *= 2; break;
    case 1: if (scale > 1.5e0) node--; else if (!node) goto done;
    default: do node >>= 1; while (node > 0x10 && node & 1);
    }
done:
    return _Generic(scale, double: printf("%d\n", node), default: -1) ? 'y' : '\0';
}
