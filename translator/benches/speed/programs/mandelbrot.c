int main(void) {
    int inside = 0;
    for (int row = 0; row < 400; row++)
        for (int column = 0; column < 600; column++) {
            double re = column / 200.0 - 2, im = row / 200.0 - 1, x = 0, y = 0;
            int step = 0;
            while (step < 200 && x * x + y * y <= 4) {
                double next = x * x - y * y + re;
                y = 2 * x * y + im;
                x = next;
                step++;
            }
            inside += step == 200;
        }
    output(inside);
    return 0;
}
