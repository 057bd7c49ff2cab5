char composite[2000000];

int main(void) {
    int count = 0;
    for (int round = 0; round < 12; round++) {
        for (int n = 0; n < 2000000; n++) composite[n] = 0;
        for (int n = 2; n < 2000000; n++) {
            if (composite[n]) continue;
            count++;
            for (int multiple = n + n; multiple < 2000000; multiple += n) composite[multiple] = 1;
        }
    }
    output(count);
    return 0;
}
