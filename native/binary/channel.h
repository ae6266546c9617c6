/*
 * What passes between the addon and the host, the program that runs a driver binary. They share one stream socket.
 * The driver can write to it too, so the addon trusts nothing that it reads.
 */
#pragma once

#define HOST_PROGRAM "ndis_oid_host"
#define HOST_SOCKET 3
/* Asks the host to say where the driver is stuck, and to end. */
#define HOST_HANG_SIGNAL SIGUSR1

/* Length bytes follow. */
typedef struct HOST_MESSAGE {
    unsigned int Kind;
    unsigned int Id;
    unsigned int Handle; /* the Id of the HOST_OPEN that made it */
    unsigned int Value;
    unsigned int OutputLength;
    unsigned int Length;
} HOST_MESSAGE;

/* The host takes these one at a time, and answers each with HOST_RETURNED. */
#define HOST_LOAD 1   /* a HOST_IMAGE follows */
#define HOST_OPEN 2   /* Value is the machine, and the device's name follows */
#define HOST_IOCTL 3  /* Value is the code, and the input follows */
#define HOST_CANCEL 4 /* Value is the Id of the IOCTL */
#define HOST_CLOSE 5
#define HOST_SETTLE 6 /* waits for the routines that must return promptly, of which each has Value ms */

/* From the host. In the first two, Value is an NTSTATUS, and an IOCTL's output follows. */
#define HOST_RETURNED 7
#define HOST_COMPLETED 8 /* for an IOCTL that returns pending, and perhaps before it does */
#define HOST_REPORTED 9  /* a HOST_REPORT follows */

/* The host's memory for the driver. The library relocates the image to these addresses. */
#define HOST_REGION 0x200000000000
#define HOST_SHARED_DATA_OFFSET 0x10000
#define HOST_IMAGE_OFFSET 0x100000
#define HOST_MAX_IMAGE 0x4000000
#define HOST_MAX_IMPORTS 2048
#define HOST_PAGE 4096

#define HOST_PAGE_WRITE 1
#define HOST_PAGE_EXECUTE 2

/* Followed by the image as it lies in memory, the HOST_PAGE_ flags of each page in a byte, and the HOST_IMPORTs. */
typedef struct HOST_IMAGE {
    unsigned int Size; /* whole pages */
    unsigned int Entry;
    unsigned int ImportCount;
    unsigned int ReadsSharedData;
    unsigned int FailAllocation; /* which one of initialisation, or zero */
    char Service[28];
} HOST_IMAGE;

typedef struct HOST_IMPORT {
    unsigned int Slot; /* where in the image its address goes */
    char Name[124];
} HOST_IMPORT;

#define HOST_REPORT_KIND_STOP 0
#define HOST_REPORT_KIND_FINDING 1
#define HOST_REPORT_KIND_PRINT 2
/* Initialisation is over, in Routine, with Status. Detail names the import that was made to fail. */
#define HOST_REPORT_KIND_INITIALIZED 3

/* Its strings end with a zero unless they fill their field. */
typedef struct HOST_REPORT {
    unsigned int Kind;
    unsigned int Address; /* within the image, or zero */
    unsigned int Oid;
    unsigned int RequestType; /* one more than the NDIS_REQUEST_TYPE, or zero outside a request */
    unsigned int Status;
    unsigned int Allocations;
    char Routine[52];
    char Rule[52];
    char Detail[512];
} HOST_REPORT;
