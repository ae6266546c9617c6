// SetupAPI: packages in the driver store, and root-enumerated network devices.
#include "device_set.h"

#include <newdev.h>

namespace ndisoid::setup
{
namespace
{

// Visits each root device whose first hardware id is this one, present or not. One that never got a driver can lack
// a class, so all classes are searched.
template <typename Visit> void ForEachDevice(Napi::Value hardwareId, Visit visit)
{
    const std::wstring wanted = ToWide(hardwareId);
    const auto next = FROM(setupapi, SetupDiEnumDeviceInfo);
    const DeviceSet set =
        Own("SetupDiGetClassDevs", FROM(setupapi, SetupDiGetClassDevsW)(nullptr, L"ROOT", nullptr, DIGCF_ALLCLASSES));
    SP_DEVINFO_DATA device = NoDevice();
    for (DWORD index = 0; next(set.get(), index, &device); index++) {
        if (_wcsicmp(HardwareId(set.get(), device).c_str(), wanted.c_str()) == 0)
            visit(set.get(), device);
    }
    Check("SetupDiEnumDeviceInfo", GetLastError() == ERROR_NO_MORE_ITEMS);
}

Napi::Value StagePackage(Arguments args)
{
    ForbidDialogs();
    const std::wstring inf = ToWide(args[0]);
    wchar_t published[MAX_PATH];
    Check("SetupCopyOEMInf", FROM(setupapi, SetupCopyOEMInfW)(inf.c_str(), nullptr, SPOST_PATH, 0, published,
                                                              ARRAYSIZE(published), nullptr, nullptr));
    return FromWide(args.Env(), published);
}

Napi::Value UnstagePackage(Arguments args)
{
    const std::wstring name = ToWide(args[0]);
    Check("SetupUninstallOEMInf", FROM(setupapi, SetupUninstallOEMInfW)(name.c_str(), SUOI_FORCEDELETE, nullptr) ||
                                      GetLastError() == ERROR_FILE_NOT_FOUND);
    return {};
}

Napi::Value LocatePackage(Arguments args)
{
    const std::wstring name = ToWide(args[0]);
    wchar_t inf[MAX_PATH];
    // MinGW's header lacks this one.
    using Locate = BOOL(WINAPI *)(PCWSTR name, void *platform, PCWSTR locale, PWSTR path, DWORD size, DWORD *needed);
    const auto locate = reinterpret_cast<Locate>(Procedure("setupapi.dll", "SetupGetInfDriverStoreLocationW"));
    if (!locate(name.c_str(), nullptr, nullptr, inf, ARRAYSIZE(inf), nullptr))
        return {};
    return FromWide(args.Env(), inf);
}

Napi::Value FindDevices(Arguments args)
{
    Napi::Array found = Napi::Array::New(args.Env());
    ForEachDevice(args[0], [&](HDEVINFO, SP_DEVINFO_DATA &device) {
        Napi::Object entry = Napi::Object::New(args.Env());
        entry.Set("problem", static_cast<double>(Problem(device)));
        found.Set(found.Length(), entry);
    });
    return found;
}

Napi::Value CreateDevice(Arguments args)
{
    ForbidDialogs();
    const std::wstring ids = ToWide(args[0]) + L'\0'; // a list, which ends with an empty string
    const DeviceSet set =
        Own("SetupDiCreateDeviceInfoList", FROM(setupapi, SetupDiCreateDeviceInfoList)(&kNetClass, nullptr));
    SP_DEVINFO_DATA device = NoDevice();
    Check("SetupDiCreateDeviceInfo", FROM(setupapi, SetupDiCreateDeviceInfoW)(set.get(), L"Net", &kNetClass, nullptr,
                                                                              nullptr, DICD_GENERATE_ID, &device));
    Check("SetupDiSetDeviceRegistryProperty",
          FROM(setupapi, SetupDiSetDeviceRegistryPropertyW)(set.get(), &device, SPDRP_HARDWAREID,
                                                            reinterpret_cast<const BYTE *>(ids.c_str()),
                                                            static_cast<DWORD>((ids.size() + 1) * sizeof(wchar_t))));
    Check("DIF_REGISTERDEVICE", FROM(setupapi, SetupDiCallClassInstaller)(DIF_REGISTERDEVICE, set.get(), &device));
    return {};
}

Napi::Value UpdateDevices(Arguments args)
{
    ForbidDialogs();
    const std::wstring hardwareId = ToWide(args[0]);
    const std::wstring inf = ToWide(args[1]);
    BOOL reboot = FALSE;
    Check("UpdateDriverForPlugAndPlayDevices",
          FROM(newdev, UpdateDriverForPlugAndPlayDevicesW)(nullptr, hardwareId.c_str(), inf.c_str(),
                                                           INSTALLFLAG_FORCE | INSTALLFLAG_NONINTERACTIVE, &reboot));
    return Napi::Boolean::New(args.Env(), reboot != FALSE);
}

Napi::Value RemoveDevices(Arguments args)
{
    ForbidDialogs();
    bool reboot = false;
    ForEachDevice(args[0], [&](HDEVINFO set, SP_DEVINFO_DATA &device) {
        SP_REMOVEDEVICE_PARAMS removal{{sizeof(SP_CLASSINSTALL_HEADER), DIF_REMOVE}, DI_REMOVEDEVICE_GLOBAL, 0};
        // Optional: without them, removal has this same scope.
        FROM(setupapi, SetupDiSetClassInstallParamsW)(set, &device, &removal.ClassInstallHeader, sizeof removal);
        Check("DIF_REMOVE", FROM(setupapi, SetupDiCallClassInstaller)(DIF_REMOVE, set, &device));
        reboot = NeedsReboot(set, device) || reboot;
    });
    return Napi::Boolean::New(args.Env(), reboot);
}

} // namespace

Wrappers DeviceWrappers()
{
    return {{"stagePackage", StagePackage},  {"unstagePackage", UnstagePackage}, {"locatePackage", LocatePackage},
            {"findDevices", FindDevices},    {"createDevice", CreateDevice},     {"updateDevices", UpdateDevices},
            {"removeDevices", RemoveDevices}};
}

} // namespace ndisoid::setup
