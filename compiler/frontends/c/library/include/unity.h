/* Unity's assertions. A run is for one test, and ends with status 85 once that has passed. */
#ifndef __CFC_UNITY_H
#define __CFC_UNITY_H
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

void setUp(void);
void tearDown(void);
void *__unity_state(void);

/* An earlier test that fails is left, and decides nothing. */
static void __unity_leave(void) {
    long *state = __unity_state();
    if (state[1]) longjmp(state, 1);
}

static void __unity_run(void (*test)(void), const char *name) {
    long *state = __unity_state();
    state[1] = !__is_this_test(name);
    if (state[1] && !__runs_earlier_tests()) return;
    if (!setjmp(state)) setUp(), test();
    if (!setjmp(state)) tearDown();
    if (!state[1]) exit(85);
}

static int __unity_ignore(void) {
    __unity_leave();
    printf("\034ignored");
    exit(85);
}

#define UNITY_BEGIN() ((void)0)
#define UnityBegin(file) ((void)0)
#define UNITY_END() __unity_ignore()
#define UnityEnd() __unity_ignore()
#define __UNITY_RUN(test, ...) __unity_run(test, #test)
#define RUN_TEST(...) __UNITY_RUN(__VA_ARGS__, 0)
#define TEST_IGNORE() __unity_ignore()
#define TEST_IGNORE_MESSAGE(message) __unity_ignore()
#define TEST_PASS() (__unity_leave(), exit(85))
#define TEST_MESSAGE(message) ((void)0)

#define __UNITY(holds, what) do { if (!(holds)) __unity_leave(), __fail("assertion", what); } while (0)
#define __UNITY_AS(type, expected, relation, actual, what) __UNITY((type)(actual) relation (type)(expected), what)
#define __UNITY_WITHIN(type, delta, expected, actual, what) __UNITY(__is_within(delta, (type)(expected), (type)(actual)), what)
#define __UNITY_EACH(type, expected, actual, count, what) __UNITY(__same_bytes(expected, actual, (count) * sizeof(type)), what)

#define TEST_FAIL() __UNITY(0, "the test reaches TEST_FAIL")
#define TEST_FAIL_MESSAGE(message) TEST_FAIL()
#include <__unity_assertions.h>
#endif
