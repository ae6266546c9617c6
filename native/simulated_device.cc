#include <new>

#include "device.h"
#include "simulator/simulator.h"

namespace ndisoid
{

uint32_t ToWin32Error(uint32_t status)
{
    if (status == 0)
        return 0;
    static constexpr struct {
        uint32_t status;
        uint32_t error;
    } errors[] = {
        {0x80000005, 234},  // STATUS_BUFFER_OVERFLOW
        {0x80000011, 170},  // STATUS_DEVICE_BUSY
        {0xC0000001, 31},   // STATUS_UNSUCCESSFUL
        {0xC000000D, 87},   // STATUS_INVALID_PARAMETER
        {0xC000000E, 433},  // STATUS_NO_SUCH_DEVICE
        {0xC0000010, 1},    // STATUS_INVALID_DEVICE_REQUEST
        {0xC0000022, 5},    // STATUS_ACCESS_DENIED
        {0xC0000023, 122},  // STATUS_BUFFER_TOO_SMALL
        {0xC0000034, 2},    // STATUS_OBJECT_NAME_NOT_FOUND
        {0xC0000035, 183},  // STATUS_OBJECT_NAME_COLLISION
        {0xC0000059, 1306}, // STATUS_REVISION_MISMATCH
        {0xC000009A, 1450}, // STATUS_INSUFFICIENT_RESOURCES
        {0xC0000120, 995},  // STATUS_CANCELLED
        {0xC0000184, 22},   // STATUS_INVALID_DEVICE_STATE
        {0xC0000225, 1168}, // STATUS_NOT_FOUND
    };
    for (const auto &entry : errors) {
        if (entry.status == status)
            return entry.error;
    }
    return status;
}

namespace
{

void CopyResult(const SIM_IOCTL &ioctl, Operation &operation)
{
    operation.error = ToWin32Error(ioctl.Status);
    operation.returned = ioctl.Information;
}

void OnCompleted(SIM_IOCTL *ioctl)
{
    auto &operation = *static_cast<Operation *>(ioctl->Context);
    CopyResult(*ioctl, operation);
    operation.finished(operation);
}

class SimulatedDevice final : public Device
{
public:
    explicit SimulatedDevice(SIM_HANDLE *handle) : handle_(handle) {}
    ~SimulatedDevice() override { SimClose(handle_); }

    bool Start(Operation &operation) override
    {
        static_assert(sizeof(SIM_IOCTL) <= sizeof(operation.scratch));
        auto *ioctl = new (operation.scratch) SIM_IOCTL{};
        ioctl->Code = operation.code;
        ioctl->Input = operation.input;
        ioctl->InputLength = operation.inputLength;
        ioctl->Output = operation.output;
        ioctl->OutputLength = operation.outputLength;
        ioctl->Completed = OnCompleted;
        ioctl->Context = &operation;
        if (SimStartIoctl(handle_, ioctl) == SIM_STATUS_PENDING)
            return false;
        CopyResult(*ioctl, operation);
        return true;
    }

    void Cancel(Operation &operation) override
    {
        SimCancelIoctl(handle_, reinterpret_cast<SIM_IOCTL *>(operation.scratch));
    }

private:
    SIM_HANDLE *handle_;
};

} // namespace

std::unique_ptr<Device> OpenSimulatedDevice(const std::string &name, uint32_t machine, uint32_t &error)
{
    SIM_HANDLE *handle = nullptr;
    error = ToWin32Error(SimOpen(name.c_str(), machine, SIM_OPEN_ONE_THREAD, &handle));
    return error == 0 ? std::make_unique<SimulatedDevice>(handle) : nullptr;
}

} // namespace ndisoid
