/* One module of a large program. Each copy has its number in place of NN. */
struct node_NN {
    int key, count;
    struct node_NN *left, *right;
};

struct node_NN pool_NN[64];
int used_NN, table_NN[16][16];

int gcd_NN(int a, int b) {
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

void insert_NN(struct node_NN **link, int key) {
    while (*link && (*link)->key != key) {
        if (key < (*link)->key)
            link = &(*link)->left;
        else
            link = &(*link)->right;
    }
    if (!*link) {
        *link = &pool_NN[used_NN++];
        (*link)->key = key;
    }
    (*link)->count += 1;
}

int height_NN(struct node_NN *tree) {
    if (!tree) return 0;
    int left = height_NN(tree->left);
    int right = height_NN(tree->right);
    return 1 + (left > right ? left : right);
}

/* Insertion sort. */
void sort_NN(int values[], int length) {
    for (int i = 1; i < length; i++) {
        int held = values[i];
        int j = i - 1;
        while (j >= 0 && values[j] > held) {
            values[j + 1] = values[j];
            j = j - 1;
        }
        values[j + 1] = held;
    }
}

int words_NN(const char *text) {
    int count = 0, inside = 0;
    for (; *text; text++) {
        switch (*text) {
        case ' ':
        case '\n':
            inside = 0;
            break;
        default:
            if (!inside) count++;
            inside = 1;
        }
    }
    return count;
}

double mean_NN(int values[], int length) {
    double sum = 0.0;
    int i = 0;
    do {
        sum = sum + values[i];
        i = i + 1;
    } while (i < length);
    return sum / length;
}

int work_NN(int seed) {
    int values[32];
    struct node_NN *root = 0;
    for (int i = 0; i < 32; i++) {
        seed = (seed * 75 + NN) % 65537;
        values[i] = seed & 255;
        insert_NN(&root, values[i]);
    }
    sort_NN(values, 32);
    for (int i = 0; i < 16; i++) {
        for (int j = 0; j < 16; j++) {
            table_NN[i][j] = gcd_NN(values[i], values[j + 16]) + i * j;
        }
    }
    if (mean_NN(values, 32) > 100.5 || seed % 2 == 0) {
        seed = seed + table_NN[3][5] - words_NN("a few short words");
    } else {
        seed = seed - height_NN(root) * 2;
    }
    return seed;
}

