// Times LEMON on a matching with whole costs. Usage: lemon <file> <simplex|scaling> <side> <pairs> <1 if optional>
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

using Graph = lemon::SmartDigraph;

template <class Solver>
void report(Graph& graph, Graph::ArcMap<int>& capacity, Graph::ArcMap<long long>& cost, Graph::NodeMap<int>& supply) {
  double best = 1e300, spent = 0;
  long long value = 0;
  for (int run = 0; run < 5 && spent < 1000; run++) {
    const auto start = std::chrono::steady_clock::now();
    Solver solver(graph);
    solver.upperMap(capacity).costMap(cost).supplyMap(supply).run();
    const double taken = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
    best = std::min(best, taken);
    spent += taken;
    value = solver.totalCost();
  }
  std::printf("{\"value\": %lld, \"milliseconds\": %f}\n", value, best);
}

int main(int, char** arguments) {
  const int side = std::stoi(arguments[3]), pairs = std::stoi(arguments[4]);
  std::vector<double> data(3 * size_t(pairs));
  std::fread(data.data(), sizeof(double), data.size(), std::fopen(arguments[1], "rb"));
  Graph graph;
  Graph::ArcMap<int> capacity(graph);
  Graph::ArcMap<long long> cost(graph);
  Graph::NodeMap<int> supply(graph);
  const auto link = [&](int tail, int head, long long price) {
    const auto arc = graph.addArc(graph.nodeFromId(tail), graph.nodeFromId(head));
    capacity[arc] = 1;
    cost[arc] = price;
  };
  for (int node = 0; node < 2 * side; node++) supply[graph.addNode()] = node < side ? 1 : -1;
  for (int k = 0; k < pairs; k++) link(data[2 * k], side + data[2 * k + 1], data[2 * size_t(pairs) + k]);
  if (std::stoi(arguments[5])) {
    supply[graph.addNode()] = 0;
    for (int i = 0; i < side; i++) link(i, 2 * side, 0), link(2 * side, side + i, 0);
  }
  if (std::string(arguments[2]) == "simplex")
    report<lemon::NetworkSimplex<Graph, int, long long>>(graph, capacity, cost, supply);
  else
    report<lemon::CostScaling<Graph, int, long long>>(graph, capacity, cost, supply);
}
