// What every wrapper of a system call needs: arguments, errors, clean-up and DLLs loaded on demand.
#pragma once

#include <napi.h>

#include <windows.h>

#include <string>
#include <utility>
#include <vector>

namespace ndisoid::setup
{

// Becomes a JavaScript error that names the call. Besides a Win32 error, the code can be an HRESULT or an NTSTATUS.
struct Failure {
    const char *call;
    DWORD win32Error;
};

[[noreturn]] inline void Fail(const char *call, DWORD error = GetLastError())
{
    throw Failure{call, error};
}

inline void Check(const char *call, bool succeeded)
{
    if (!succeeded)
        Fail(call);
}

inline HRESULT CheckResult(const char *call, HRESULT result)
{
    if (FAILED(result))
        Fail(call, static_cast<DWORD>(result));
    return result;
}

// Looks in System32 alone, and never unloads the DLL.
void *Procedure(const char *dll, const char *name);

// A function with the prototype that its header gives it. Fetch those for clean-up before there is anything to clean.
#define FROM(dll, name) (reinterpret_cast<decltype(&name)>(ndisoid::setup::Procedure(#dll ".dll", #name)))

template <typename Action> class Finally
{
public:
    explicit Finally(Action action) : action_(std::move(action)) {}
    Finally(const Finally &) = delete;
    Finally &operator=(const Finally &) = delete;
    ~Finally() { action_(); }

private:
    Action action_;
};

using Arguments = const Napi::CallbackInfo &;

std::wstring ToWide(Napi::Value text);
Napi::String FromWide(Napi::Env env, const wchar_t *text);

// The bytes stay JavaScript's.
struct Bytes {
    explicit Bytes(Napi::Value buffer);
    BYTE *data;
    DWORD size;
};

// Returns an empty value for undefined.
using Wrapper = Napi::Value (*)(Arguments);
using Wrappers = std::vector<std::pair<const char *, Wrapper>>;

Wrappers CatalogWrappers();
Wrappers CertificateWrappers();
Wrappers DeviceWrappers();
Wrappers MachineWrappers();
Wrappers PropertyWrappers();
Wrappers ProtocolWrappers();
Wrappers ServiceWrappers();
Wrappers SigningWrappers();

} // namespace ndisoid::setup
