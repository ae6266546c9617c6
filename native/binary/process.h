// The addon's end of a host: starts it, carries calls to it, and ends it when it hangs or talks nonsense.
#pragma once

#include <chrono>
#include <deque>
#include <mutex>
#include <thread>
#include <unordered_map>
#include <vector>

#include <sys/types.h>

#include "../device.h"
#include "channel.h"
#include "reports.h"

namespace ndisoid
{

// One thread calls it. Errors are Win32 codes, and all is errorHostEnded once the host is gone.
class HostProcess
{
public:
    using Clock = std::chrono::steady_clock;
    static constexpr uint32_t errorHostEnded = 1067; // ERROR_PROCESS_ABORTED

    // A call that the host has not returned from after hangAfter is a hang. On failure the host has ended.
    HostProcess(const std::string &program, std::chrono::milliseconds hangAfter);
    ~HostProcess();

    // Waits until the host returns. A HOST_OPEN gives its handle in the message's Id.
    uint32_t Call(HOST_MESSAGE &message, const void *payload);
    // Does not wait.
    void Post(HOST_MESSAGE message);
    // As Device has them.
    bool Start(uint32_t handle, Operation &operation);
    void Cancel(uint32_t handle, const Operation &operation);

    // Waits for all that has been sent, of which nothing may take longer than this.
    void Settle(std::chrono::milliseconds hangAfter);
    void Kill();
    std::vector<HOST_REPORT> TakeReports();
    pid_t Id() const { return id_; }

private:
    using Guard = std::unique_lock<std::mutex>;

    bool Spawn(const std::string &program);
    void Watch();
    void Send(HOST_MESSAGE &message, const void *payload);
    void Flush();
    void Listen();
    template <typename Condition> void ReadUntil(Guard &guard, Clock::time_point deadline, Condition condition);
    void StopReading();
    void Receive();
    bool IsExpected(const HOST_MESSAGE &message) const;
    void Accept(const HOST_MESSAGE &message, const unsigned char *payload);
    void Finish(uint32_t id, uint32_t error, const unsigned char *output, uint32_t length);
    void CheckForHang();
    void End(const char *rule, const std::string &detail);

    pid_t id_ = 0;
    int socket_ = -1;
    int poller_ = -1;
    std::thread watcher_; // reads while the caller does not, and keeps the time

    std::mutex lock_; // guards the rest
    bool ended_ = false;
    bool callerReads_ = false;
    std::vector<unsigned char> outbox_, inbox_;
    size_t sent_ = 0, received_ = 0;
    uint32_t lastId_ = 0;
    std::deque<uint32_t> unreturned_;
    uint32_t lastStatus_ = 0;
    unsigned pollFailures_ = 0;
    std::unordered_map<uint32_t, Operation *> operations_;
    const Operation *starting_ = nullptr; // if it finishes now, it does so inline
    std::chrono::milliseconds hangAfter_;
    Clock::time_point busySince_;
    bool hangs_ = false;
    Reports reports_;
};

} // namespace ndisoid
