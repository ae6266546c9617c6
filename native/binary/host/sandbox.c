/* Confining the host, before it is given any of the driver. */
#include <dirent.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "binary.h"

#define MAX_MEMORY (512 << 20)

/* The addon's process may have left any of its files open. */
static BOOLEAN CloseFiles(void)
{
    DIR *folder = opendir("/proc/self/fd");
    if (folder == NULL)
        return FALSE;
    for (struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        int file = (int)strtol(entry->d_name, NULL, 10);
        if (entry->d_name[0] != '.' && file != HOST_SOCKET && file != dirfd(folder))
            close(file);
    }
    return closedir(folder) == 0;
}

static BOOLEAN Limit(int Resource, rlim_t Most)
{
    struct rlimit limit;
    if (getrlimit(Resource, &limit) != 0)
        return FALSE;
    limit.rlim_cur = limit.rlim_max = min(limit.rlim_cur, Most);
    return setrlimit(Resource, &limit) == 0;
}

const char *LimitProcess(pid_t Parent)
{
#ifdef __GLIBC__
    /* Each further arena would reserve 64 MB of the limit, and read files to find its size. */
    (void)mallopt(M_ARENA_MAX, 1);
#endif
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != Parent)
        return "tie it to its parent";
    if (!CloseFiles())
        return "close its files";
    if (!Limit(RLIMIT_AS, MAX_MEMORY) || !Limit(RLIMIT_STACK, 8 << 20) || !Limit(RLIMIT_CORE, 0))
        return "limit its memory";
    /* A core dump that is piped to a program ignores the limit on its size. */
    return prctl(PR_SET_DUMPABLE, 0) == 0 ? NULL : "turn off its core dumps";
}

#if __has_include(<linux/seccomp.h>)
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>

#define LOAD(Field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, Field))
#define SKIP_UNLESS(Value, Count) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (Value), 0, (Count))
#define SKIP_IF(Value, Count) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (Value), (Count), 0)
#define ALLOW BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)
#define DENY BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP)

#define ALLOW_CALL(Name) SKIP_UNLESS(SYS_##Name, 1), ALLOW
/* If the argument, of which the kernel uses 32 bits at most, has this value under the mask. */
#define ALLOW_CALL_IF(Name, Argument, Mask, Value)                                                                     \
    SKIP_UNLESS(SYS_##Name, 5), LOAD(args[Argument]), BPF_STMT(BPF_ALU | BPF_AND | BPF_K, (Mask)),                     \
        SKIP_UNLESS((Value), 1), ALLOW, LOAD(nr)

const char *FilterSystemCalls(void)
{
    const unsigned all = ~0u, self = (unsigned)getpid();
    struct sock_filter filter[] = {
        LOAD(arch),
        SKIP_IF(AUDIT_ARCH_X86_64, 1),
        DENY,
        LOAD(nr),
        ALLOW_CALL_IF(recvfrom, 0, all, HOST_SOCKET),
        ALLOW_CALL_IF(writev, 0, all, HOST_SOCKET),
        /* Waiting and waking, and none of the operations that have been a way into the kernel. */
        ALLOW_CALL_IF(futex, 1, FUTEX_CMD_MASK, FUTEX_WAIT),
        ALLOW_CALL_IF(futex, 1, FUTEX_CMD_MASK, FUTEX_WAKE),
        ALLOW_CALL_IF(futex, 1, FUTEX_CMD_MASK, FUTEX_WAIT_BITSET),
        /* The C library of Alpine wakes the waiters of a condition so. */
        ALLOW_CALL_IF(futex, 1, FUTEX_CMD_MASK, FUTEX_REQUEUE),
        ALLOW_CALL(rt_sigreturn),
        ALLOW_CALL(sched_yield),
        ALLOW_CALL(clock_gettime),
        ALLOW_CALL(clock_nanosleep),
        ALLOW_CALL(nanosleep),
        ALLOW_CALL(restart_syscall),
        ALLOW_CALL_IF(mmap, 3, all & ~(unsigned)MAP_NORESERVE, MAP_PRIVATE | MAP_ANONYMOUS),
        ALLOW_CALL_IF(madvise, 2, all, MADV_DONTNEED),
        ALLOW_CALL(mprotect),
        ALLOW_CALL(mremap),
        ALLOW_CALL(munmap),
        ALLOW_CALL(brk),
        ALLOW_CALL(getrandom),
        /* For abort, and for finding a thread that hangs. */
        ALLOW_CALL(rt_sigprocmask),
        ALLOW_CALL(getpid),
        ALLOW_CALL(gettid),
        ALLOW_CALL_IF(tgkill, 0, all, self),
        ALLOW_CALL(exit_group),
        DENY,
    };
    struct sock_fprog program = {.len = ARRAYSIZE(filter), .filter = filter};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_TSYNC, &program) != 0)
        return "install its seccomp filter";
    return NULL;
}
#else
const char *FilterSystemCalls(void)
{
    return "use seccomp, as it was built without the headers of Linux";
}
#endif
