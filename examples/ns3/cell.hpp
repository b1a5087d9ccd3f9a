// One base station with a linear array, and single-antenna users who move around it.
#pragma once

#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>

#include "../cpp/mimo_scheduler.hpp"

class Cell {
 public:
  Cell(std::size_t userCount, std::size_t antennaCount, double speed) : antennaCount_(antennaCount) {
    using namespace ns3;
    station_->SetPosition({0, 0, 25});
    loss_->SetPathLossExponent(3.5);
    loss_->SetReference(1, 20 * std::log10(4 * M_PI / wavelength));

    users_.Create(userCount);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::RandomBoxPositionAllocator", "X", uniform(20, 400), "Y", uniform(-200, 200),
                                  "Z", uniform(1.5, 1.5));
    mobility.SetMobilityModel("ns3::RandomWalk2dMobilityModel", "Bounds", RectangleValue({20, 400, -200, 200}), "Speed",
                              uniform(speed, speed), "Mode", StringValue("Time"), "Time", TimeValue(Seconds(2)));
    mobility.Install(users_);

    const auto draw = CreateObject<UniformRandomVariable>();
    for (std::size_t i = 0; i < userCount * pathCount; i++) {
      const double departure = draw->GetValue(-angleSpread, angleSpread);
      paths_.push_back({departure, draw->GetValue(0, 2 * M_PI), draw->GetValue(0, 2 * M_PI)});
    }
  }

  /// [user, tx] now, path loss included. A path's phase follows the user's position, which gives Doppler.
  mimo::Tensor<> channel() const {
    mimo::Tensor<> channel{{users_.GetN(), antennaCount_}, {}};
    channel.data.resize(mimo::entryCount(channel.shape));
    for (std::size_t user = 0; user < users_.GetN(); user++) {
      const auto mobility = users_.Get(user)->GetObject<ns3::MobilityModel>();
      const ns3::Vector at = mobility->GetPosition();
      const double amplitude = std::pow(10, loss_->CalcRxPower(0, station_, mobility) / 20) / std::sqrt(pathCount);
      for (std::size_t i = 0; i < pathCount; i++) {
        const Path& path = paths_[user * pathCount + i];
        const double travel = 2 * M_PI / wavelength * (at.x * std::cos(path.arrival) + at.y * std::sin(path.arrival));
        const double step = M_PI * std::sin(std::atan2(at.y, at.x) + path.departure);  // Half-wavelength spacing.
        for (std::size_t tx = 0; tx < antennaCount_; tx++) {
          channel.data[user * antennaCount_ + tx] += std::polar(amplitude, path.phase + travel + step * tx);
        }
      }
    }
    return channel;
  }

 private:
  /// In radians. `departure` is relative to the user's bearing.
  struct Path {
    double departure, arrival, phase;
  };

  static constexpr double wavelength = 299792458 / 3.5e9;
  static constexpr double angleSpread = M_PI / 6;
  static constexpr std::size_t pathCount = 20;

  static ns3::PointerValue uniform(double min, double max) {
    using namespace ns3;
    return CreateObjectWithAttributes<UniformRandomVariable>("Min", DoubleValue(min), "Max", DoubleValue(max));
  }

  std::size_t antennaCount_;
  ns3::NodeContainer users_;
  std::vector<Path> paths_;
  ns3::Ptr<ns3::MobilityModel> station_ = ns3::CreateObject<ns3::ConstantPositionMobilityModel>();
  ns3::Ptr<ns3::LogDistancePropagationLossModel> loss_ = ns3::CreateObject<ns3::LogDistancePropagationLossModel>();
};
