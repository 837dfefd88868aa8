# The paper's run from BM25 with only constants and variants open, from the seed ablation.
# It calls a paid model. For a cost budget, add input_price and output_price under model, and cost under budget.
seed: bm25-constrained
datasets: paper-seen
held_out: paper-held-out
held_out_share: 0
validation_share: 0
protocol: paper

budget:
  steps: 200

model:
  name: openai/gpt-5.2
  temperature: null # the authors sent none
  max_tokens: 8192
  timeout_seconds: 180

search:
  strategy: islands
  islands: 3
  bins: 10
  migration_interval: 20
  migration_rate: 0.1
  explore: 0.2
  exploit: 0.7
  archive_size: 50
  population_size: 200
  # The paper's method has none of these.
  parsimony: 0
  risk_aversion: 0
  pooling: 0
  smoothing: false
  stall_steps: 0
  repairs: 0
  early_rejection: false
  sampling: false
  reject_same_ranking: false
  tune_evaluations: 0
  simplify: false

prompt:
  top_programs: 3
  random_programs: 2
  failing_queries: 0

objective:
  metrics:
    recall@100: 0.8
    ndcg@10: 0.2
  latency_penalty: 0
  complexity_penalty: 0

limits:
  max_code_length: 30000
  timeout_seconds: 600
