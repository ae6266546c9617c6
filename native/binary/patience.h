/*
 * Waking a thread that sleeps costs more than a request does, so each end of the socket first polls it for a moment.
 * That pays only while the other end has a processor of its own, so an end that keeps polling in vain mostly stops.
 */
#pragma once

#define HOST_POLL_NS 40000
#define HOST_POLL_FAILURES 4
#define HOST_POLL_RETRY 64

/* Failures counts the waits in a row that polling did not end. The caller zeroes it when it does end one. */
static inline int HostShouldPoll(unsigned *Failures)
{
    unsigned before = (*Failures)++;
    return before < HOST_POLL_FAILURES || before % HOST_POLL_RETRY == 0;
}
