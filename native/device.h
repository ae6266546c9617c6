// What the addon needs of an operating system: Windows itself, or the simulator. Errors are Win32 codes on both.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace ndisoid
{

// One IOCTL. It and its buffers stay valid until it has finished, even if its device is closed first.
struct Operation {
    uint32_t code;
    const void *input;
    uint32_t inputLength;
    void *output; // may be the input
    uint32_t outputLength;

    // The device fills these in before the operation finishes.
    uint32_t error;
    uint32_t returned;

    // Called once, on any thread, if and only if Start returns false; perhaps before it returns. This is what a
    // waiting caller waits for. The device must not touch the operation afterwards.
    void (*finished)(Operation &);

    // The device's own while the operation is in flight, with room for an OVERLAPPED.
    alignas(8) unsigned char scratch[64];
};

// An open handle, used by one thread.
class Device
{
public:
    // Closes the handle, which cancels whatever is in flight. It need not wait for that to finish.
    virtual ~Device() = default;

    // True if the operation finished inline, whether it succeeded or failed.
    virtual bool Start(Operation &operation) = 0;

    // Asks a started operation to finish soon. It may be finishing on another thread, or have just finished.
    virtual void Cancel(Operation &operation) = 0;
};

// What Windows makes of the statuses that the drivers and the simulator fail an IOCTL with.
uint32_t ToWin32Error(uint32_t status);

// Each returns null and sets the error if the device cannot be opened.

// The name is such as NdisOid. Calls run on the processors of the simulated adapter whose id is machine.
std::unique_ptr<Device> OpenSimulatedDevice(const std::string &name, uint32_t machine, uint32_t &error);

#ifdef _WIN32
// The path is complete, such as \\.\NdisOid. Unless writable, the handle asks for no access at all.
std::unique_ptr<Device> OpenWindowsDevice(const std::u16string &path, bool writable, uint32_t &error);
#endif

} // namespace ndisoid
