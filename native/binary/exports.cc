#include "exports.h"

#include <dlfcn.h>

#include "../closure.h"
#include "process.h"

namespace ndisoid
{
namespace
{

// A handle in the host's simulator.
class HostedDevice final : public Device
{
public:
    HostedDevice(std::shared_ptr<HostProcess> host, uint32_t handle) : host_(std::move(host)), handle_(handle) {}
    ~HostedDevice() override { host_->Post({HOST_CLOSE, 0, handle_, 0, 0, 0}); }

    bool Start(Operation &operation) override { return host_->Start(handle_, operation); }
    void Cancel(Operation &operation) override { host_->Cancel(handle_, operation); }

private:
    std::shared_ptr<HostProcess> host_;
    uint32_t handle_;
};

struct Host {
    std::shared_ptr<HostProcess> process;
    std::shared_ptr<Completions> completions;
    std::shared_ptr<Starter> starter;
};

// It lies beside the addon.
std::string HostProgram()
{
    static const char inThisModule = 0;
    Dl_info module;
    const std::string addon = dladdr(&inThisModule, &module) ? module.dli_fname : "/";
    return addon.substr(0, addon.rfind('/') + 1) + HOST_PROGRAM;
}

napi_value Open(napi_env env, const Host &host, napi_value device)
{
    napi_value name = nullptr, machine = nullptr, error = nullptr;
    char text[128];
    size_t length = 0;
    HOST_MESSAGE message{HOST_OPEN, 0, 0, 0, 0, 0};
    napi_get_named_property(env, device, "name", &name);
    napi_get_named_property(env, device, "machine", &machine);
    if (napi_get_value_string_latin1(env, name, text, sizeof(text), &length) != napi_ok ||
        napi_get_value_uint32(env, machine, &message.Value) != napi_ok)
        return Throw(env, "A device has a name and a machine");
    message.Length = static_cast<uint32_t>(length);
    const uint32_t result = host.process->Call(message, text);
    if (result == 0)
        return WrapDevice(env, std::make_unique<HostedDevice>(host.process, message.Id), host.completions,
                          host.starter);
    napi_create_uint32(env, result, &error);
    return error;
}

napi_value TakeReports(napi_env env, const Host &host)
{
    const std::vector<HOST_REPORT> reports = host.process->TakeReports();
    napi_value buffer = nullptr;
    if (!reports.empty())
        napi_create_buffer_copy(env, reports.size() * sizeof(HOST_REPORT), reports.data(), nullptr, &buffer);
    return buffer;
}

napi_value Settle(napi_env env, const Host &host, napi_value limit)
{
    uint32_t limitMs = 0;
    if (napi_get_value_uint32(env, limit, &limitMs) != napi_ok)
        return Throw(env, "The limit must be a number");
    host.process->Settle(std::chrono::milliseconds(limitMs));
    return nullptr;
}

napi_value Kill(napi_env, const Host &host)
{
    host.process->Kill();
    return nullptr;
}

} // namespace

Napi::Value StartHost(const Napi::CallbackInfo &info, std::shared_ptr<Completions> completions,
                      std::shared_ptr<Starter> starter)
{
    const Napi::Env env = info.Env();
    const auto image = info[0].As<Napi::Buffer<unsigned char>>();
    const std::chrono::milliseconds hangAfter(info[1].As<Napi::Number>().Uint32Value());
    const Host host{std::make_shared<HostProcess>(HostProgram(), hangAfter), std::move(completions),
                    std::move(starter)};
    HOST_MESSAGE message{HOST_LOAD, 0, 0, 0, 0, static_cast<uint32_t>(image.Length())};
    host.process->Call(message, image.Data());
    return {env, MakeObject(env, {{"pid", Napi::Number::New(env, host.process->Id())},
                                  {"open", Bind<Open>(env, host)},
                                  {"takeReports", Bind<TakeReports>(env, host)},
                                  {"settle", Bind<Settle>(env, host)},
                                  {"kill", Bind<Kill>(env, host)}})};
}

} // namespace ndisoid
