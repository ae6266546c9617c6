// What a host has reported and script has not yet taken. It stays small however much the driver says.
#pragma once

#include <algorithm>
#include <cstring>
#include <deque>
#include <vector>

#include "channel.h"

namespace ndisoid
{

class Reports
{
public:
    void Add(const HOST_REPORT &report)
    {
        if (report.Kind == HOST_REPORT_KIND_PRINT) {
            if (prints_.size() == limit)
                prints_.pop_front();
            prints_.push_back(report);
            return;
        }
        const auto repeats = [&report](const HOST_REPORT &other) {
            return other.Kind == report.Kind && std::memcmp(other.Rule, report.Rule, sizeof(report.Rule)) == 0 &&
                   std::memcmp(other.Detail, report.Detail, sizeof(report.Detail)) == 0;
        };
        const bool isNew = others_.size() < limit && std::none_of(others_.begin(), others_.end(), repeats);
        if (isNew || report.Kind == HOST_REPORT_KIND_STOP)
            others_.push_back(report);
    }

    std::vector<HOST_REPORT> Take()
    {
        std::vector<HOST_REPORT> all(prints_.begin(), prints_.end());
        all.insert(all.end(), others_.begin(), others_.end());
        prints_.clear();
        others_.clear();
        return all;
    }

private:
    static constexpr size_t limit = 256;

    std::deque<HOST_REPORT> prints_;
    std::vector<HOST_REPORT> others_;
};

} // namespace ndisoid
