int a[200][200], b[200][200], c[200][200];

int main(void) {
    for (int i = 0; i < 200; i++)
        for (int j = 0; j < 200; j++) {
            a[i][j] = (i + j) % 17;
            b[i][j] = (i - 2 * j) % 13;
        }
    for (int round = 0; round < 5; round++)
        for (int i = 0; i < 200; i++)
            for (int j = 0; j < 200; j++)
                for (int k = 0; k < 200; k++) c[i][j] = c[i][j] + a[i][k] * b[k][j];
    int trace = 0;
    for (int i = 0; i < 200; i++) trace += c[i][i];
    output(trace);
    return 0;
}
