// Moving users, scheduled every slot by the service: proportional fairness and max-rate beside round-robin.
// g++ -std=c++17 -O2 moving-users.cpp -o moving-users -lcurl -lns3-core -lns3-network -lns3-mobility -lns3-propagation
#include <algorithm>
#include <cstdio>
#include <fstream>
#include <iostream>

#include "cell.hpp"

namespace {

constexpr double bandwidthHz = 20e6;
constexpr double transmitPowerDbm = 40;
constexpr double noiseFigureDb = 7;
const double snrDb = transmitPowerDbm - (-174 + 10 * std::log10(bandwidthHz) + noiseFigureDb);

/// What one way of scheduling has delivered.
struct Policy {
  const char* name;
  /// Each user's bit/s/Hz, summed over the slots.
  std::vector<double> rates;

  /// Adds log2(1 + SINR) for each served user, with the SINR worked out here from the channel and the precoder.
  void transmit(const mimo::Tensor<>& channel, const mimo::Json& reply) {
    const auto users = reply.at("users").get<std::vector<std::size_t>>();
    const auto precoder = reply.at("precoder").get<mimo::Tensor<>>();  // [tx, stream]
    const std::size_t antennas = channel.shape[1];
    for (std::size_t own = 0; own < users.size(); own++) {
      double signal = 0, disturbance = std::pow(10, -snrDb / 10);
      for (std::size_t stream = 0; stream < users.size(); stream++) {
        std::complex<double> gain;
        for (std::size_t tx = 0; tx < antennas; tx++) {
          gain += channel.data[users[own] * antennas + tx] * precoder.data[tx * users.size() + stream];
        }
        (stream == own ? signal : disturbance) += std::norm(gain);
      }
      rates[users[own]] += std::log2(1 + signal / disturbance);
    }
  }

  /// Jain's index, (Σr)² / (n Σr²), is 1 when all users get the same.
  void report(std::size_t slots) const {
    const double toMbps = bandwidthHz / 1e6 / slots;
    const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
    const double squares = std::inner_product(rates.begin(), rates.end(), rates.begin(), 0.0);
    const double jain = total * total / (rates.size() * squares);
    const double worst = *std::min_element(rates.begin(), rates.end());
    std::printf("%-18s %13.1f %19.2f %13.3f\n", name, total * toMbps, worst * toMbps, jain);
  }
};

/// One line of JSON, whose `request` can be posted again.
void trace(std::ostream& file, const mimo::Tensor<>& channel, mimo::Json request, mimo::Json reply) {
  const auto flat = [](const mimo::Tensor<>& tensor) {
    mimo::Json lists{{"shape", tensor.shape}};
    for (const auto& entry : tensor.data) {
      lists["re"].push_back(entry.real());
      lists["im"].push_back(entry.imag());
    }
    return lists;
  };
  request["channel"] = flat(channel);
  reply["precoder"] = flat(reply.at("precoder").get<mimo::Tensor<>>());
  file << mimo::Json{{"request", request}, {"reply", reply}} << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  std::string url = "http://127.0.0.1:8080", traceName;
  std::uint32_t users = 16, antennas = 8, group = 4, slots = 2000;
  double speed = 10;
  ns3::CommandLine options;
  options.AddValue("url", "The service; a key is read from MIMO_API_KEY", url);
  options.AddValue("users", "Single-antenna users", users);
  options.AddValue("antennas", "Transmit antennas", antennas);
  options.AddValue("group", "Users that round-robin serves in a slot", group);
  options.AddValue("slots", "Slots of 1 ms", slots);
  options.AddValue("speed", "The users' speed in m/s", speed);
  options.AddValue("trace", "A file for each slot's proportional-fair request and reply", traceName);
  options.Parse(argc, argv);
  if (slots < 1 || group < 1 || group > users || speed < 0) {
    throw std::invalid_argument("--slots must be at least 1, --group from 1 to --users, and --speed at least 0");
  }
  std::ofstream traceFile;
  if (!traceName.empty()) traceFile.open(traceName);
  if (!traceFile) throw std::runtime_error("Cannot write " + traceName);

  const char* apiKey = std::getenv("MIMO_API_KEY");
  mimo::Client client(url, apiKey ? apiKey : "");
  const Cell cell(users, antennas, speed);
  const std::vector<double> zeros(users);
  Policy fair{"proportional-fair", zeros}, maxRate{"max-rate", zeros}, roundRobin{"round-robin", zeros};
  mimo::Json averageRates = std::vector<double>(users, 1);

  // The calls block, so simulated time stands still while the service works.
  const auto runSlot = [&](std::size_t slot) {
    const mimo::Tensor<> channel = cell.channel();
    const mimo::Json request{{"channel", channel}, {"snrDb", snrDb}, {"averageRates", averageRates}};
    const mimo::Json reply = client.post("zf/users/sum-rate", request);
    averageRates = reply.at("averageRates");
    fair.transmit(channel, reply);
    if (traceFile.is_open()) trace(traceFile, channel, request, reply);

    maxRate.transmit(channel, client.post("zf/users/sum-rate", {{"channel", channel}, {"snrDb", snrDb}}));

    std::vector<std::size_t> turn;
    for (std::size_t i = 0; i < group; i++) turn.push_back((slot * group + i) % users);
    const mimo::Json inTurn{{"channel", channel}, {"users", turn}, {"powerAllocation", "equal"}};
    roundRobin.transmit(channel, client.post("precoders/zf", inTurn));
  };
  for (std::size_t slot = 0; slot < slots; slot++) {
    ns3::Simulator::Schedule(ns3::MilliSeconds(slot), [&runSlot, slot] { runSlot(slot); });
  }
  ns3::Simulator::Stop(ns3::MilliSeconds(slots));
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();

  std::printf("%-18s %13s %19s %13s\n", "policy", "cell (Mbit/s)", "worst user (Mbit/s)", "Jain's index");
  for (const Policy* policy : {&fair, &maxRate, &roundRobin}) policy->report(slots);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
