#include "c11_scanner.c"

/* Keeps its room from one run to the next, as the Rust side's does. */
static unsigned (*tree)[4], nodes, room;

static inline unsigned node(unsigned rule, unsigned a, unsigned b, unsigned c) {
    if (nodes == room) tree = realloc(tree, (room = 2 * room + 4) * sizeof *tree);
    unsigned *fresh = tree[nodes];
    fresh[0] = rule, fresh[1] = a, fresh[2] = b, fresh[3] = c;
    return ++nodes;
}

void yyerror(const char *message) { exit(1); }

unsigned long run(char *text, size_t len) {
    unsigned long sum = 0;
    nodes = 0;
    yy_scan_buffer(text, len + 2);
    yyparse();
    yylex_destroy();
    for (unsigned at = 0; at < nodes; at++) sum += tree[at][0] ^ tree[at][1] ^ tree[at][2] ^ tree[at][3];
    return sum;
}
