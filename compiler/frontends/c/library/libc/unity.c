/* What unity.h needs. The test's tape starts with u, or with U if earlier tests run too, and the test's name. */

void setUp(void) {}
void tearDown(void) {}

int __is_this_test(const char *name) {
    int at = 0;
    while (name[at] && name[at] == __tape(at + 1)) at++;
    return !name[at] && !__tape(at + 1);
}

int __runs_earlier_tests(void) { return __tape(0) == 'U'; }

int __same_text(const char *expected, const char *actual, unsigned long most) {
    if (!expected || !actual) return expected == actual;
    return !strncmp(expected, actual, most);
}

int __same_bytes(const void *expected, const void *actual, unsigned long count) {
    if (!expected || !actual) return count && expected == actual;
    return count && !memcmp(expected, actual, count);
}

int __same_texts(char **expected, char **actual, unsigned long count) {
    if (!expected || !actual) return count && expected == actual;
    for (unsigned long i = 0; i < count; i++)
        if (!__same_text(expected[i], actual[i], -1)) return 0;
    return count != 0;
}

int __is_within(double delta, double expected, double actual) { return expected == actual || fabs(actual - expected) <= fabs(delta); }
int __is_near(double share, double expected, double actual) { return __is_within(expected * share, expected, actual); }

int __near_floats(const float *expected, const float *actual, unsigned long count) {
    for (unsigned long i = 0; i < count; i++)
        if (!actual || !__is_near(1e-5, expected[i], actual[i])) return 0;
    return count != 0;
}

int __near_doubles(const double *expected, const double *actual, unsigned long count) {
    for (unsigned long i = 0; i < count; i++)
        if (!actual || !__is_near(1e-12, expected[i], actual[i])) return 0;
    return count != 0;
}

/* Where a test that is left goes on, and whether it is an earlier one. */
void *__unity_state(void) {
    static long state[2];
    return state;
}
