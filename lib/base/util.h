/* Small arithmetic and the units of time. */
#ifndef PANELD_BASE_UTIL_H
#define PANELD_BASE_UTIL_H

#include <stdint.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

#define NS_PER_US UINT64_C(1000)
#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_S UINT64_C(1000000000)
/* A deadline that does not come. */
#define NEVER_NS UINT64_MAX

static inline int min_int(int a, int b)
{
	return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
	return a > b ? a : b;
}

static inline int clamp_int(int value, int low, int high)
{
	return min_int(max_int(value, low), high);
}

static inline int divide_up(int value, int divisor)
{
	return (value + divisor - 1) / divisor;
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

/* ioctl() takes an unsigned long in glibc, and an int in musl. */
#ifdef __GLIBC__
#define IOCTL_REQUEST(number) (number)
#else
#define IOCTL_REQUEST(number) ((int)(number))
#endif

#endif
