/* The program's memory is one array of bytes: a gap at address 0, the stack, then the globals. */
static unsigned char *memory;
static int32_t sp = STACK_TOP;

/* Calls nest on C's own stack too, so its depth is watched. */
static uintptr_t c_stack_start, c_stack_size = 768 * 1024;

/* Signed arithmetic wraps, by way of unsigned. */
int32_t wrap(uint32_t x) { return x <= INT32_MAX ? (int32_t)x : -(int32_t)~x - 1; }
int32_t add(int32_t x, int32_t y) { return wrap((uint32_t)x + (uint32_t)y); }
int32_t subtract(int32_t x, int32_t y) { return wrap((uint32_t)x - (uint32_t)y); }
int32_t multiply(int32_t x, int32_t y) { return wrap((uint32_t)x * (uint32_t)y); }
int32_t shift_left(int32_t x, int32_t y) { return wrap((uint32_t)x << (y & 31)); }
int32_t shift_right(int32_t x, int32_t y) { return x < 0 ? ~(~x >> (y & 31)) : x >> (y & 31); }
int32_t to_char(int32_t x) { return ((x & 255) ^ 128) - 128; }

int32_t to_int(double x) {
    return isnan(x) ? 0 : x <= INT32_MIN ? INT32_MIN : x >= INT32_MAX ? INT32_MAX : (int32_t)x;
}

int32_t divide(int32_t x, int32_t y, uint32_t at) {
    if (y == 0) fault(DivisionByZero, at);
    return y == -1 ? subtract(0, x) : x / y;
}

int32_t modulo(int32_t x, int32_t y, uint32_t at) {
    if (y == 0) fault(DivisionByZero, at);
    return y == -1 ? 0 : x % y;
}

int32_t valid(int32_t address, int32_t width, uint32_t at) {
    if (address < sp || address > MEMORY_SIZE - width) fault(BadAddress, at);
    return address;
}

void check_index(int32_t index, int32_t bound, uint32_t at) {
    if (index < 0 || index >= bound) fault(OutOfBounds, at);
}

/* Memory is little-endian on every host. */
int32_t get_byte(int32_t address) { return to_char(memory[address]); }
void set_byte(int32_t address, int32_t x) { memory[address] = (unsigned char)x; }

int32_t get_word(int32_t address) {
    const unsigned char *p = memory + address;
    return wrap(p[0] | (uint32_t)p[1] << 8 | (uint32_t)p[2] << 16 | (uint32_t)p[3] << 24);
}

void set_word(int32_t address, int32_t x) {
    uint32_t u = (uint32_t)x;
    unsigned char bytes[4] = {u & 255, u >> 8 & 255, u >> 16 & 255, u >> 24};
    memcpy(memory + address, bytes, 4);
}

double get_float(int32_t address) {
    uint64_t bits = (uint32_t)get_word(address) | (uint64_t)(uint32_t)get_word(address + 4) << 32;
    double x;
    memcpy(&x, &bits, 8);
    return x;
}

void set_float(int32_t address, double x) {
    uint64_t bits;
    memcpy(&bits, &x, 8);
    set_word(address, wrap((uint32_t)bits));
    set_word(address + 4, wrap((uint32_t)(bits >> 32)));
}

/* Moves the stack pointer to so many bytes below `end`. */
int32_t reserve(int32_t end, int64_t bytes, uint32_t at) {
    if (end - bytes < STACK_FLOOR) fault(StackOverflow, at);
    return sp = (int32_t)(end - bytes);
}

int32_t allocate(int32_t end, int32_t bytes, uint32_t at) {
    if (bytes < 0) fault(NegativeSize, at);
    return reserve(end, (int64_t)bytes + 3, at);
}

int32_t enter(int64_t frame, uint32_t at) {
    char probe = 0;
    uintptr_t here = (uintptr_t)&probe;
    uintptr_t depth = here < c_stack_start ? c_stack_start - here : here - c_stack_start;
    if (depth > c_stack_size) fault(StackOverflow, at);
    return reserve(sp, frame, at);
}

int32_t input(uint32_t at) {
    uint32_t value = 0;
    int c, negative;
    fflush(stdout);
    do c = getchar(); while (isspace(c));
    if (c == EOF) fault(EndOfInput, at);
    negative = c == '-';
    if (c == '-' || c == '+') c = getchar();
    if (!isdigit(c)) fault(BadInput, at);
    for (; isdigit(c); c = getchar()) value = value * 10 + (uint32_t)(c - '0');
    ungetc(c, stdin);
    return wrap(negative ? 0 - value : value);
}

int32_t input_char(void) {
    int c = getchar();
    return c == EOF ? -1 : c;
}

void output(int32_t x) { printf("%" PRId32 "\n", x); }

/* The fewest digits that read back as the same number. */
void output_float(double x) {
    char text[48];
    int decimals = -1, exponent;
    if (!isfinite(x)) {
        puts(isnan(x) ? "nan" : x < 0 ? "-inf" : "inf");
        return;
    }
    do snprintf(text, sizeof text, "%.*e", ++decimals & 31, x);
    while (decimals < 16 && strtod(text, NULL) != x);
    exponent = atoi(strchr(text, 'e') + 1);
    if (exponent < -4 || exponent >= 16) puts(text);
    else printf("%.*f\n", decimals > exponent ? decimals - exponent : 0, x);
}

int32_t argument(const char *text) {
    char *end;
    long long value = strtoll(text, &end, 10);
    if (!strcmp(text, "true") || !strcmp(text, "false")) return *text == 't';
    if (end == text || *end || value < INT32_MIN || value > INT32_MAX) usage();
    return (int32_t)value;
}

void start(const char *c_stack) {
#ifdef __linux__
    /* Linux keeps 128 MiB free below the stack, so its limit can still be raised. */
    const rlim_t wanted = (rlim_t)120 << 20;
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max < wanted ? limit.rlim_max : wanted;
        if (setrlimit(RLIMIT_STACK, &limit) == 0) c_stack_size = limit.rlim_cur / 8 * 7;
    }
#endif
    c_stack_start = (uintptr_t)c_stack;
    memory = calloc(MEMORY_SIZE, 1);
    if (!memory) fault(OutOfMemory, 0);
}
