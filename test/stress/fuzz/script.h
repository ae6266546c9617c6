/*
 * The input of a control device's fuzzer: two bytes that describe the adapter, then steps. The adapter is running and
 * handle 0 is open to it when they begin. A step's first byte holds its kind, its handle and STEP_ON_FIBER.
 */
#pragma once

#include "../support/world.h"
#include "bytes.h"

/* miniport.c and protocol.c each define one fuzzer with this. */
extern const ROUTE FuzzedRoute;

/* The first byte. */
#define ADAPTER_NO_RSS 0x01
#define ADAPTER_PEND_OPEN 0x02
#define ADAPTER_CLOSE_AT_ONCE 0x04
#define ADAPTER_SECOND_BINDING 0x08
#define ADAPTER_FOREIGN 0x10 /* only the protocol reaches one */
#define ADAPTER_NDIS_630 0x20
#define ADAPTER_MEDIUM_SHIFT 6

/* The second byte, for a foreign card. */
#define CARD_PENDS 0x01
#define CARD_IGNORES_CANCEL 0x02
#define CARD_BLOCKS 0x04
#define CARD_OVERRUNS 0x08
#define CARD_OVERSTATES 0x10
#define CARD_FLOODS 0x20
/* A stand-in card in its place, with RSS on and its moves not recorded. With both bits, RSSv2 and recorded. */
#define CARD_RSSV1 0x40
#define CARD_RSSV2 0x80

/* With what follows each. */
typedef enum STEP_KIND {
    STEP_BATCH,   /* a count less one, and requests */
    STEP_DAMAGE,  /* the same; then an offset, the four bytes to put there, and how much to cut off each buffer */
    STEP_IOCTL,   /* a function, two lengths, and the input */
    STEP_WAIT,    /* for events */
    STEP_CANCEL,  /* which */
    STEP_OPEN,    /* flags, in which OPEN_ONLY_CREATE skips the IOCTL */
    STEP_CLOSE,   /* nothing */
    STEP_COMMAND, /* the command, or one more than the last to add the adapter again; a number of frames less one */
    STEP_SLEEP,   /* the square root of a number of milliseconds */
    STEP_SETTLE,  /* nothing */
    STEP_FAIL,    /* which fallible call */
    STEP_HOLD,    /* at which point */
    STEP_KINDS
} STEP_KIND;

#define STEP_KIND_MASK 0x0F
#define STEP_HANDLE_SHIFT 4
#define STEP_ON_FIBER 0x80

#define OPEN_ONLY_CREATE 0x80
#define OPEN_PLAYER 0x40 /* on the miniport's device */
#define COMMAND_ADD (SIM_COMMAND_RECEIVE + 1)

/*
 * A request is its OID; a byte of type, path and flags; a processor if it is pinned; two lengths; and its input.
 * A length is a byte, and from LONG_LENGTHS up stands for a longer one, of which only the start is in the script.
 */
#define REQUEST_PATH_SHIFT 2
#define REQUEST_FLAGS_SHIFT 4
#define PROCESSOR_GROUP_SHIFT 4
#define LONG_LENGTHS 0xF8
#define LONG_INPUT_START 40
#define MAX_REQUESTS 4
