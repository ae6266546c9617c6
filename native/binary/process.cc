#include "process.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

#include <poll.h>
#include <spawn.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../simulator/simulator.h"
#include "patience.h"

namespace ndisoid
{
namespace
{

using namespace std::chrono_literals;

// Most IOCTLs finish within this. One that does not goes on as pending, so that a hang does not block the script.
constexpr auto inlineWait = 20ms;
// A regular request to another's miniport always pends, on its way to a worker, and is then back within this.
constexpr auto pendingWait = 250us;
// How long a host that hangs has to say where.
constexpr auto lastWords = 1s;
constexpr auto watchInterval = 100ms;
constexpr size_t readSize = 64 << 10;

// It gets no environment, no signal of the terminal, and the socket as its only file once it has closed the rest.
int SpawnHost(const std::string &program, int socket, pid_t &id)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, socket, HOST_SOCKET);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);

    std::string name = program, parent = std::to_string(getpid());
    char *words[] = {name.data(), parent.data(), nullptr};
    char *environment[] = {nullptr};
    const int error = posix_spawn(&id, program.c_str(), &files, &attributes, words, environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

// An unknown status passes as it is, and must not pass for the error that tells script to go on waiting.
uint32_t ToError(uint32_t status)
{
    constexpr uint32_t errorIoPending = 997, errorInvalidData = 13;
    return status == errorIoPending ? errorInvalidData : ToWin32Error(status);
}

} // namespace

HostProcess::HostProcess(const std::string &program, std::chrono::milliseconds hangAfter) : hangAfter_(hangAfter)
{
    if (Spawn(program))
        watcher_ = std::thread(&HostProcess::Watch, this);
    else
        End("Unsupported", "its host, " + program + ", cannot be started: " + std::strerror(errno));
}

HostProcess::~HostProcess()
{
    Kill();
}

bool HostProcess::Spawn(const std::string &program)
{
    int ends[2];
    poller_ = epoll_create1(EPOLL_CLOEXEC);
    if (poller_ < 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    socket_ = ends[0];
    epoll_event event{EPOLLIN, {}};
    const int error =
        epoll_ctl(poller_, EPOLL_CTL_ADD, socket_, &event) == 0 ? SpawnHost(program, ends[1], id_) : errno;
    close(ends[1]);
    errno = error;
    return error == 0;
}

void HostProcess::Kill()
{
    {
        const Guard guard(lock_);
        End(nullptr, {});
    }
    if (watcher_.joinable())
        watcher_.join();
    for (int *file : {&socket_, &poller_}) {
        if (*file >= 0)
            close(std::exchange(*file, -1));
    }
}

uint32_t HostProcess::Call(HOST_MESSAGE &message, const void *payload)
{
    Guard guard(lock_);
    callerReads_ = true;
    Send(message, payload);
    ReadUntil(guard, Clock::time_point::max(), [this] { return unreturned_.empty(); });
    StopReading();
    return ended_ ? errorHostEnded : ToWin32Error(lastStatus_);
}

void HostProcess::Post(HOST_MESSAGE message)
{
    const Guard guard(lock_);
    Send(message, nullptr);
}

bool HostProcess::Start(uint32_t handle, Operation &operation)
{
    Guard guard(lock_);
    operation.error = errorHostEnded;
    operation.returned = 0;
    if (ended_)
        return true;
    // Behind a call that is overdue there is no point in waiting.
    const auto deadline = (unreturned_.empty() ? Clock::now() : busySince_) + inlineWait;
    HOST_MESSAGE message{HOST_IOCTL, 0, handle, operation.code, operation.outputLength, operation.inputLength};
    callerReads_ = true;
    Send(message, operation.input);
    std::memcpy(operation.scratch, &message.Id, sizeof(message.Id));
    operations_[message.Id] = &operation;
    starting_ = &operation;
    const auto finished = [&] { return operations_.count(message.Id) == 0; };
    if (operations_.size() <= 2 && HostShouldPoll(&pollFailures_)) {
        const auto end = Clock::now() + std::chrono::nanoseconds(HOST_POLL_NS);
        while (!finished() && Clock::now() < end)
            Receive();
        if (finished())
            pollFailures_ = 0;
    }
    ReadUntil(guard, deadline, [this] { return unreturned_.empty(); });
    // Not where the script is piling up requests, beside its one wait for events.
    if (operations_.size() <= 2)
        ReadUntil(guard, Clock::now() + pendingWait, finished);
    StopReading();
    starting_ = nullptr;
    return finished();
}

void HostProcess::Cancel(uint32_t handle, const Operation &operation)
{
    HOST_MESSAGE message{HOST_CANCEL, 0, handle, 0, 0, 0};
    std::memcpy(&message.Value, operation.scratch, sizeof(message.Value));
    Post(message);
}

void HostProcess::Settle(std::chrono::milliseconds hangAfter)
{
    const auto swapLimit = [&] {
        const Guard guard(lock_);
        std::swap(hangAfter_, hangAfter);
    };
    HOST_MESSAGE message{HOST_SETTLE, 0, 0, static_cast<uint32_t>(hangAfter.count()), 0, 0};
    swapLimit();
    Call(message, nullptr);
    swapLimit();
}

std::vector<HOST_REPORT> HostProcess::TakeReports()
{
    const Guard guard(lock_);
    return reports_.Take();
}

void HostProcess::Watch()
{
    for (;;) {
        epoll_event event;
        epoll_wait(poller_, &event, 1, static_cast<int>(watchInterval.count()));
        const Guard guard(lock_);
        if (ended_)
            return;
        if (callerReads_)
            continue;
        Flush();
        Receive();
        CheckForHang();
        Listen();
    }
}

void HostProcess::Send(HOST_MESSAGE &message, const void *payload)
{
    if (ended_)
        return;
    do
        message.Id = ++lastId_;
    while (operations_.count(message.Id) != 0);
    if (unreturned_.empty())
        busySince_ = Clock::now();
    unreturned_.push_back(message.Id);
    const auto *header = reinterpret_cast<const unsigned char *>(&message);
    const auto *bytes = static_cast<const unsigned char *>(payload);
    outbox_.insert(outbox_.end(), header, header + sizeof(message));
    outbox_.insert(outbox_.end(), bytes, bytes + message.Length);
    // First, so that the answer does not wake the watcher.
    Listen();
    Flush();
}

// Never blocks, since the host may have stopped reading.
void HostProcess::Flush()
{
    if (sent_ == outbox_.size())
        return;
    const ssize_t length = send(socket_, outbox_.data() + sent_, outbox_.size() - sent_, MSG_DONTWAIT | MSG_NOSIGNAL);
    sent_ += length > 0 ? length : 0;
    if (sent_ > outbox_.size() / 2)
        outbox_.erase(outbox_.begin(), outbox_.begin() + static_cast<ptrdiff_t>(std::exchange(sent_, 0)));
}

// Tells the watcher what to wake for.
void HostProcess::Listen()
{
    epoll_event event{};
    if (!callerReads_)
        event.events = EPOLLIN | (sent_ < outbox_.size() ? uint32_t{EPOLLOUT} : 0);
    epoll_ctl(poller_, EPOLL_CTL_MOD, socket_, &event);
}

// The caller reads for itself: handing each answer over from the watcher would double the time of a request.
template <typename Condition> void HostProcess::ReadUntil(Guard &guard, Clock::time_point deadline, Condition condition)
{
    for (auto now = Clock::now(); !ended_ && !condition() && now < deadline; now = Clock::now()) {
        pollfd file{socket_, static_cast<short>(POLLIN | (sent_ < outbox_.size() ? POLLOUT : 0)), 0};
        const timespec timeout{0, std::min<std::chrono::nanoseconds>(deadline - now, watchInterval).count()};
        guard.unlock();
        ppoll(&file, 1, &timeout, nullptr);
        guard.lock();
        Flush();
        Receive();
        CheckForHang();
    }
}

void HostProcess::StopReading()
{
    callerReads_ = false;
    if (!ended_)
        Listen();
}

// One read at a time, so that a host which never stops talking cannot keep the lock.
void HostProcess::Receive()
{
    if (inbox_.size() < received_ + readSize)
        inbox_.resize(received_ + readSize);
    const ssize_t length = recv(socket_, inbox_.data() + received_, inbox_.size() - received_, MSG_DONTWAIT);
    if (length < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    if (length <= 0)
        return End(hangs_ ? "Hang" : "HostEnded", hangs_ ? "it did not return" : "the process that ran it has ended");
    received_ += length;

    size_t taken = 0;
    for (HOST_MESSAGE message; !ended_ && received_ - taken >= sizeof(message);) {
        std::memcpy(&message, inbox_.data() + taken, sizeof(message));
        if (!IsExpected(message))
            return End("BadReply", "the process that ran it sent a malformed message");
        if (received_ - taken - sizeof(message) < message.Length)
            break;
        Accept(message, inbox_.data() + taken + sizeof(message));
        taken += sizeof(message) + message.Length;
    }
    received_ -= taken;
    if (taken != 0)
        std::memmove(inbox_.data(), inbox_.data() + taken, received_);
}

bool HostProcess::IsExpected(const HOST_MESSAGE &message) const
{
    const auto found = operations_.find(message.Id);
    const bool inFlight = found != operations_.end();
    const bool fits = message.Length <= (inFlight ? found->second->outputLength : 0);
    switch (message.Kind) {
    case HOST_RETURNED:
        return fits && !unreturned_.empty() && message.Id == unreturned_.front();
    case HOST_COMPLETED:
        return fits && inFlight && message.Value != SIM_STATUS_PENDING;
    case HOST_REPORTED:
        return message.Length == sizeof(HOST_REPORT);
    default:
        return false;
    }
}

void HostProcess::Accept(const HOST_MESSAGE &message, const unsigned char *payload)
{
    if (message.Kind == HOST_REPORTED) {
        HOST_REPORT report;
        std::memcpy(&report, payload, sizeof(report));
        reports_.Add(report);
        if (report.Kind == HOST_REPORT_KIND_STOP)
            End(nullptr, {});
        return;
    }
    if (message.Kind == HOST_RETURNED) {
        unreturned_.pop_front();
        lastStatus_ = message.Value;
        if (!hangs_)
            busySince_ = Clock::now();
    }
    if (message.Value != SIM_STATUS_PENDING && operations_.count(message.Id) != 0)
        Finish(message.Id, ToError(message.Value), payload, message.Length);
}

void HostProcess::Finish(uint32_t id, uint32_t error, const unsigned char *output, uint32_t length)
{
    Operation &operation = *operations_.extract(id).mapped();
    if (length != 0)
        std::memcpy(operation.output, output, length);
    operation.error = error;
    operation.returned = length;
    if (&operation != starting_)
        operation.finished(operation);
}

void HostProcess::CheckForHang()
{
    if (ended_ || (unreturned_.empty() && !hangs_))
        return;
    const auto now = Clock::now();
    if (hangs_ && now - busySince_ > lastWords) {
        End("Hang", "it did not return");
    } else if (!hangs_ && now - busySince_ > hangAfter_) {
        hangs_ = true;
        busySince_ = now;
        kill(id_, HOST_HANG_SIGNAL);
    }
}

// With a rule, this is a stop that the host did not report itself.
void HostProcess::End(const char *rule, const std::string &detail)
{
    if (std::exchange(ended_, true))
        return;
    if (id_ > 0) {
        kill(id_, SIGKILL);
        while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
        }
    }
    if (rule) {
        HOST_REPORT report{};
        report.Kind = HOST_REPORT_KIND_STOP;
        (void)std::snprintf(report.Rule, sizeof(report.Rule), "%s", rule);
        (void)std::snprintf(report.Detail, sizeof(report.Detail), "%s", detail.c_str());
        reports_.Add(report);
    }
    // Wakes the watcher, whatever it listens for.
    shutdown(socket_, SHUT_RDWR);
    while (!operations_.empty())
        Finish(operations_.begin()->first, errorHostEnded, nullptr, 0);
}

} // namespace ndisoid
