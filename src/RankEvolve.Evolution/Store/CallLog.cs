using RankEvolve.ModelClients.Budgets;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Store;

/// <summary>A run's prompts and replies, and what they cost. Safe for any thread.</summary>
sealed class CallLog(Database database)
{
    /// <summary>Of the replies, and of the calls that timed out, which a provider may bill all the same.</summary>
    public Usage Usage => database.Fact<Usage>("timed_out") + database.Query(
        "SELECT total(input_tokens), total(output_tokens), total(cost) FROM replies",
        row => new Usage((long)row.GetDouble(0), (long)row.GetDouble(1), row.GetDouble(2)))[0];

    public void AddTimedOut(Usage estimate) =>
        database.SetFact("timed_out", database.Fact<Usage>("timed_out") + estimate);

    public Prompt? Prompt(int step) => database.Query(
        "SELECT s.text, p.text FROM prompts p JOIN system_messages s ON s.id = p.system_message WHERE step = $1",
        row => new Prompt(row.GetString(0), row.GetString(1)), step).SingleOrDefault();

    /// <summary>A step's replies in order, each with what was wrong with it.</summary>
    public List<(Reply Reply, string? Complaint)> Replies(int step) => database.Query(
        "SELECT text, model, input_tokens, output_tokens, cost, cut_off, complaint FROM replies WHERE step = $1 "
        + "ORDER BY attempt",
        row => (
            new Reply(row.GetString(0), row.GetString(1), row.GetInt64(2), row.GetInt64(3), row.GetDouble(4),
                row.GetBoolean(5)),
            row.IsDBNull(6) ? null : row.GetString(6)),
        step);

    public void AddReply(int step, int attempt, Prompt prompt, Reply reply) => database.InTransaction(() =>
    {
        database.Execute("INSERT OR IGNORE INTO system_messages (text) VALUES ($1)", prompt.System);
        database.Execute("INSERT OR IGNORE INTO prompts SELECT $1, id, $2 FROM system_messages WHERE text = $3", step,
            prompt.User, prompt.System);
        database.Execute(
            "INSERT INTO replies VALUES ($1, $2, $3, $4, $5, $6, $7, $8, NULL)",
            step, attempt, reply.Text, reply.Model, reply.InputTokens, reply.OutputTokens, reply.Cost, reply.CutOff);
    });

    public void AddComplaint(int step, int attempt, string complaint) =>
        database.Execute(
            "UPDATE replies SET complaint = $3 WHERE step = $1 AND attempt = $2", step, attempt, complaint);
}
