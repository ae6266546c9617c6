/*
 * The simulator's own device, which plugs adapters in and plays the part of Plug and Play and power management.
 * Its IOCTLs never pend: each returns when its work is done. Like the drivers' wire format, this needs no other header.
 *
 * An adapter is halted when the handle that added it closes. A driver loads with the first adapter that needs it. All
 * drivers unload, and are checked for leaks, once the last adapter and the last handle to their devices are gone.
 */
#pragma once

#define SIM_MACHINE_DEVICE "NdisOidSim"

/* CTL_CODE(FILE_DEVICE_NETWORK, 0x900 + n, METHOD_BUFFERED, FILE_READ_ACCESS | FILE_WRITE_ACCESS). */

/*
 * In: SIM_ADD_ADAPTER. Out: SIM_ADAPTER_ADDED. The adapter is running on return, and bound unless the
 * protocol refused it. Fails with
 * STATUS_INVALID_PARAMETER, STATUS_NO_SUCH_DEVICE (no such driver), STATUS_OBJECT_NAME_COLLISION (GUID in use),
 * STATUS_DEVICE_BUSY (SIM_MAX_ADAPTERS), STATUS_INSUFFICIENT_RESOURCES, or STATUS_UNSUCCESSFUL (the driver would not
 * start).
 */
#define IOCTL_SIM_ADD_ADAPTER 0x0012E400
/*
 * In: SIM_COMMAND. Out, optional: SIM_COMMAND_RESULT. Fails with STATUS_NOT_FOUND (halted, or never added),
 * STATUS_INVALID_DEVICE_STATE (see the commands) or STATUS_INVALID_PARAMETER.
 */
#define IOCTL_SIM_COMMAND 0x0012E404

/* In: the adapter's id, as an unsigned int. Out: SIM_REPORT. Fails with STATUS_NOT_FOUND. */
#define IOCTL_SIM_REPORT 0x0012E420

/* The virtual adapter's driver. The test build adds those of test/drivers, such as "foreign". */
#define SIM_VIRTUAL_DRIVER "ndisoidmp"
#define SIM_PROTOCOL_DRIVER "ndisoid"
/* The stand-in cards. */
#define SIM_RSSV1_DRIVER "rssv1"
#define SIM_RSSV2_DRIVER "rssv2"

#define SIM_MAX_GROUPS 64
#define SIM_MAX_GROUP_SIZE 64
#define SIM_MAX_ADAPTERS 255 /* of one driver: the virtual adapter has no more addresses */
#define SIM_MAX_QUEUES 128
#define SIM_MAX_SETTINGS 32
#define SIM_NAME_SIZE 28

/* A number in the adapter's key, such as *RSS. docs/simulator.md lists those that NDIS reads itself. */
typedef struct SIM_SETTING {
    char Name[SIM_NAME_SIZE]; /* ASCII, ends with a zero */
    unsigned int Value;
} SIM_SETTING;

#define SIM_MAX_REGISTRY 0x100000

/* The adapter's key, its driver's service key, its hardware key, and HKEY_LOCAL_MACHINE. */
#define SIM_ROOT_DRIVER 0
#define SIM_ROOT_SERVICE 1
#define SIM_ROOT_DEVICE 2
#define SIM_ROOT_MACHINE 3

/* Any registry value. Its key's path and its name follow in UTF-16, then its data, then padding to four bytes. */
typedef struct SIM_REGISTRY_VALUE {
    unsigned int Root;
    unsigned int Type;      /* REG_SZ, and so on */
    unsigned int KeyLength; /* these three in bytes */
    unsigned int NameLength;
    unsigned int DataLength;
} SIM_REGISTRY_VALUE;

/* The protocol driver is neither loaded nor bound until SIM_COMMAND_REBIND. */
#define SIM_ADD_UNBOUND 0x1

typedef struct SIM_ADD_ADAPTER {
    char Driver[SIM_NAME_SIZE]; /* ASCII, ends with a zero */
    unsigned int Flags;
    unsigned char Guid[16];  /* all zero for a new one */
    unsigned int GroupCount; /* at least 1 */
    unsigned int SettingCount;
    unsigned char GroupSizes[SIM_MAX_GROUPS]; /* 1 to SIM_MAX_GROUP_SIZE processors each */
    SIM_SETTING Settings[SIM_MAX_SETTINGS];
    unsigned int RegistryLength; /* the bytes of SIM_REGISTRY_VALUEs that follow */
} SIM_ADD_ADAPTER;

typedef struct SIM_ADAPTER_ADDED {
    unsigned int Adapter; /* its id: not zero, and never used again */
    unsigned int IfIndex;
    unsigned char Guid[16]; /* as it lies in memory */
} SIM_ADAPTER_ADDED;

#define SIM_STATE_RUNNING 0
#define SIM_STATE_PAUSED 1
#define SIM_STATE_ASLEEP 2
#define SIM_STATE_REMOVED 3
#define SIM_STATE_HALTED 4
#define SIM_STATE_OFF 5

/* Each with the states that allow it. */
#define SIM_COMMAND_STATE 0           /* any: only reports */
#define SIM_COMMAND_PAUSE 1           /* running */
#define SIM_COMMAND_RESTART 2         /* paused */
#define SIM_COMMAND_RESET 3           /* running, paused */
#define SIM_COMMAND_SLEEP 4           /* running, paused */
#define SIM_COMMAND_WAKE 5            /* asleep: back to the state before */
#define SIM_COMMAND_UNBIND 6          /* any, while bound */
#define SIM_COMMAND_REBIND 7          /* running, paused, while not bound */
#define SIM_COMMAND_SURPRISE_REMOVE 8 /* any but removed: the binding stays until the halt */
#define SIM_COMMAND_HALT 9            /* any */
#define SIM_COMMAND_SEND 10           /* any: Argument frames to the miniport */
#define SIM_COMMAND_RECEIVE 11        /* running, while bound: Argument frames to the protocol */
#define SIM_COMMAND_SHUTDOWN 12       /* running, paused: leaves it off, which allows only a halt */

#define SIM_MAX_FRAMES 1024

typedef struct SIM_COMMAND {
    unsigned int Adapter;
    unsigned int Command;
    unsigned int Argument; /* 1 to SIM_MAX_FRAMES where the command takes one, else zero */
} SIM_COMMAND;

typedef struct SIM_COMMAND_RESULT {
    unsigned int State; /* after the command */
    unsigned int Bound;
    unsigned int Result; /* the NDIS status of a restart, reset, rebind or send */
} SIM_COMMAND_RESULT;

/*
 * What Microsoft leaves open about NDIS. Each group is the values of the settings named, and zero is the default.
 * docs/simulator.md explains them.
 */

/* NdisRssQuery and NdisRssStatistics */
#define SIM_RSS_VIEW_MINIPORT 0
#define SIM_RSS_VIEW_ADAPTER 1
#define SIM_RSS_VIEW_BINDING 2
/* NdisRssMoves */
#define SIM_RSS_MOVES_RECORDED 0
#define SIM_RSS_MOVES_IGNORED 1
/* NdisRssUnset */
#define SIM_RSS_UNSET_EMPTY 0
#define SIM_RSS_UNSET_DISABLED 1
#define SIM_RSS_UNSET_UNSUPPORTED 2
/* NdisSynchronous and NdisDirect */
#define SIM_PASSES_ANY 0
#define SIM_PASSES_DOCUMENTED 1
#define SIM_PASSES_REGULAR 2 /* direct only */
/* NdisQueries */
#define SIM_QUERIES_MINIPORT 0
#define SIM_QUERIES_DOCUMENTED 1
/* NdisLinkStates */
#define SIM_LINK_STATES_ALL 0
#define SIM_LINK_STATES_CHANGES 1

#define SIM_RULE_SIZE 32
#define SIM_DETAIL_SIZE 220

typedef struct SIM_REPORT {
    /* The protocol's requests that NDIS has ended without handing their OID to the miniport. */
    unsigned int NdisAnswers;
    /* Both are empty unless a stand-in card has stopped. ASCII, and each ends with a zero. */
    char Rule[SIM_RULE_SIZE];
    char Detail[SIM_DETAIL_SIZE];
} SIM_REPORT;
