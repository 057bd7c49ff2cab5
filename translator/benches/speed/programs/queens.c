int column[11];

int is_safe(int row, int at) {
    for (int earlier = 0; earlier < row; earlier++) {
        int apart = column[earlier] - at;
        if (apart == 0 || apart == row - earlier || apart == earlier - row) return 0;
    }
    return 1;
}

int solutions(int n, int row) {
    if (row == n) return 1;
    int count = 0;
    for (int at = 0; at < n; at++)
        if (is_safe(row, at)) {
            column[row] = at;
            count += solutions(n, row + 1);
        }
    return count;
}

int main(void) {
    output(solutions(11, 0));
    return 0;
}
