typedef unsigned long size_t;
extern void *calloc(size_t count, size_t size);
extern void free(void *memory);
extern int printf(const char *format, ...);

struct entry {
    const char *word;
    size_t length;
    int count;
};

struct table {
    struct entry *slots;
    size_t capacity, used;
};

static size_t hash(const char *word, size_t length) {
    size_t value = 5381;
    for (size_t at = 0; at < length; at++) {
        value = value * 33 + word[at];
    }
    return value;
}

static int is_same(const struct entry *entry, const char *word, size_t length) {
    if (entry->length != length) {
        return 0;
    }
    while (length > 0) {
        length--;
        if (entry->word[length] != word[length]) {
            return 0;
        }
    }
    return 1;
}

static struct entry *find(struct table *table, const char *word, size_t length) {
    size_t at = hash(word, length) % table->capacity;
    while (table->slots[at].word && !is_same(&table->slots[at], word, length)) {
        at = (at + 1) % table->capacity;
    }
    return &table->slots[at];
}

static void grow(struct table *table) {
    struct table old = *table;
    table->capacity = old.capacity ? 2 * old.capacity : 16;
    table->slots = calloc(table->capacity, sizeof(struct entry));
    for (size_t at = 0; at < old.capacity; at++) {
        if (old.slots[at].word) {
            *find(table, old.slots[at].word, old.slots[at].length) = old.slots[at];
        }
    }
    free(old.slots);
}

static void add(struct table *table, const char *word, size_t length) {
    if (2 * table->used >= table->capacity) {
        grow(table);
    }
    struct entry *entry = find(table, word, length);
    if (entry->word) {
        entry->count++;
    } else {
        *entry = (struct entry){ word, length, 1 };
        table->used++;
    }
}

static int is_letter(char letter) {
    switch (letter) {
    case '\'':
    case '-':
        return 1;
    default:
        return (letter | 32) >= 'a' && (letter | 32) <= 'z';
    }
}

int main(int count, char **arguments) {
    struct table table = { 0, 0, 0 };
    const char *text = count > 1 ? arguments[1] : "";
    while (*text) {
        size_t length = 0;
        do {
            length++;
        } while (is_letter(*text) && is_letter(text[length]));
        if (is_letter(*text)) {
            add(&table, text, length);
        }
        text += length;
    }
    printf("%lu words\n", table.used);
    return 0;
}
