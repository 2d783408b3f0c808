// Times LEMON on a network of whole numbers. Usage: lemon <file> <simplex|scaling> <nodes> <arcs>
// The file holds the supplies, and then the arcs' tails, heads, costs and capacities.
#include <lemon/config.h>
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
  std::printf("{\"value\": %lld, \"milliseconds\": %f, \"build\": \"LEMON %s\"}\n", value, best, LEMON_VERSION);
}

int main(int, char** arguments) {
  const size_t nodes = std::stoi(arguments[3]), arcs = std::stoi(arguments[4]);
  std::vector<double> data(nodes + 4 * arcs);
  std::fread(data.data(), sizeof(double), data.size(), std::fopen(arguments[1], "rb"));
  Graph graph;
  Graph::ArcMap<int> capacity(graph);
  Graph::ArcMap<long long> cost(graph);
  Graph::NodeMap<int> supply(graph);
  for (size_t node = 0; node < nodes; node++) supply[graph.addNode()] = data[node];
  for (size_t at = nodes; at < nodes + arcs; at++) {
    const auto arc = graph.addArc(graph.nodeFromId(data[at]), graph.nodeFromId(data[at + arcs]));
    cost[arc] = data[at + 2 * arcs];
    capacity[arc] = data[at + 3 * arcs];
  }
  if (std::string(arguments[2]) == "simplex")
    report<lemon::NetworkSimplex<Graph, int, long long>>(graph, capacity, cost, supply);
  else
    report<lemon::CostScaling<Graph, int, long long>>(graph, capacity, cost, supply);
}
