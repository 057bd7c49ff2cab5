    int x_NN = (seed * 75 + NN) % 65537, sum_NN = 0;
    for (int i = 0; i < 8; i++) {
        if (x_NN % 3 == i || values[i] > NN)
            sum_NN = sum_NN + values[i] * (x_NN & 7);
        else
            values[i] = values[i] - seed / 5;
    }
    while (sum_NN > 100) sum_NN = sum_NN / 2;
    total = total + sum_NN;
    seed = x_NN ^ total;
