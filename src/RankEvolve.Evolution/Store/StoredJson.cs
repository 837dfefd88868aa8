using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Budgets;

namespace RankEvolve.Evolution.Store;

/// <summary>
/// Every record and name that run.db holds as JSON. Only what is listed here is stored, under the name that it has
/// here, so no change to a type can change the format. Settings are stored under their keys, which are promised.
/// </summary>
static class StoredJson
{
    static readonly Dictionary<Type, (string Stored, string Property)[]> Records = new()
    {
        [typeof(RankerSource)] = [("name", nameof(RankerSource.Name)), ("code", nameof(RankerSource.Code))],
        [typeof(Notice)] = [("kind", nameof(Notice.Kind)), ("text", nameof(Notice.Text))],
        [typeof(Usage)] =
        [
            ("input_tokens", nameof(Usage.InputTokens)), ("output_tokens", nameof(Usage.OutputTokens)),
            ("cost", nameof(Usage.Cost)),
        ],
        [typeof(Measurement)] =
        [
            ("quality", nameof(Measurement.Quality)), ("query_ms", nameof(Measurement.QueryMs)),
            ("ranking_hash", nameof(Measurement.RankingHash)), ("datasets", nameof(Measurement.Datasets)),
            ("misses", nameof(Measurement.Misses)),
        ],
        [typeof(DatasetResult)] =
        [
            ("name", nameof(DatasetResult.Name)), ("queries", nameof(DatasetResult.Queries)),
            ("quality", nameof(DatasetResult.Quality)), ("ndcg10", nameof(DatasetResult.Ndcg10)),
            ("recall100", nameof(DatasetResult.Recall100)), ("query_ms", nameof(DatasetResult.QueryMs)),
        ],
        [typeof(Miss)] =
        [
            ("dataset", nameof(Miss.Dataset)), ("query", nameof(Miss.Query)), ("document", nameof(Miss.Document)),
            ("shared", nameof(Miss.Shared)), ("only_in_query", nameof(Miss.OnlyInQuery)),
            ("only_in_document", nameof(Miss.OnlyInDocument)), ("rank", nameof(Miss.Rank)),
            ("baseline_rank", nameof(Miss.BaselineRank)), ("won_instead", nameof(Miss.WonInstead)),
        ],
        [typeof(Verdict)] =
        [
            ("steps", nameof(Verdict.Steps)), ("stopped_by", nameof(Verdict.StoppedBy)),
            ("proposer", nameof(Verdict.Proposer)), ("winner", nameof(Verdict.Winner)),
            ("start_name", nameof(Verdict.StartName)), ("seed", nameof(Verdict.Seed)),
            ("start", nameof(Verdict.Start)), ("best", nameof(Verdict.Best)), ("gains", nameof(Verdict.Gains)),
            ("moved", nameof(Verdict.Moved)), ("failed", nameof(Verdict.Failed)), ("notices", nameof(Verdict.Notices)),
            ("looks", nameof(Verdict.Looks)), ("folds", nameof(Verdict.Folds)),
            ("within_latency_limit", nameof(Verdict.WithinLatencyLimit)),
            ("training_gain", nameof(Verdict.TrainingGain)), ("is_ungrouped", nameof(Verdict.IsUngrouped)),
            ("learned", nameof(Verdict.Learned)), ("wider", nameof(Verdict.Wider)),
        ],
        [typeof(WiderGain)] = [("queries", nameof(WiderGain.Queries)), ("gain", nameof(WiderGain.Gain))],
        [typeof(Learned)] =
        [
            ("queries", nameof(Learned.Queries)), ("pieces", nameof(Learned.Pieces)),
            ("collection", nameof(Learned.Collection)), ("lessons", nameof(Learned.Lessons)),
        ],
        [typeof(PieceWorth)] =
        [
            ("weight", nameof(PieceWorth.Weight)), ("meaning", nameof(PieceWorth.Meaning)),
            ("loss", nameof(PieceWorth.Loss)),
        ],
        [typeof(Lessons)] =
        [
            ("translations", nameof(Lessons.Translations)), ("most_needed", nameof(Lessons.MostNeeded)),
            ("least_needed", nameof(Lessons.LeastNeeded)), ("mean_recall", nameof(Lessons.MeanRecall)),
        ],
        [typeof(WordTranslation)] =
        [
            ("word", nameof(WordTranslation.Word)), ("keyword", nameof(WordTranslation.Keyword)),
            ("weight", nameof(WordTranslation.Weight)), ("queries", nameof(WordTranslation.Queries)),
        ],
        [typeof(WordRecall)] =
        [
            ("word", nameof(WordRecall.Word)), ("recall", nameof(WordRecall.Recall)),
            ("queries", nameof(WordRecall.Queries)),
        ],
        [typeof(Winner)] =
        [
            ("step", nameof(Winner.Step)), ("code", nameof(Winner.Code)), ("start", nameof(Winner.Start)),
            ("parts", nameof(Winner.Parts)),
        ],
        [typeof(PartWorth)] =
        [
            ("line", nameof(PartWorth.Line)), ("kind", nameof(PartWorth.Kind)), ("text", nameof(PartWorth.Text)),
            ("loss", nameof(PartWorth.Loss)), ("removed", nameof(PartWorth.Removed)),
        ],
        [typeof(FinalFigures)] =
        [
            ("fitness", nameof(FinalFigures.Fitness)), ("training", nameof(FinalFigures.Training)),
            ("validation", nameof(FinalFigures.Validation)), ("held_out", nameof(FinalFigures.HeldOut)),
            ("ms_per_query", nameof(FinalFigures.MsPerQuery)), ("size", nameof(FinalFigures.Size)),
            ("datasets", nameof(FinalFigures.Datasets)), ("held_out_datasets", nameof(FinalFigures.HeldOutDatasets)),
            ("judged", nameof(FinalFigures.Judged)),
        ],
        [typeof(Gain)] =
        [
            ("against", nameof(Gain.Against)), ("role", nameof(Gain.Role)), ("test", nameof(Gain.Test)),
            ("lacking", nameof(Gain.Lacking)), ("judged", nameof(Gain.Judged)), ("fitness", nameof(Gain.Fitness)),
            ("is_doubtful", nameof(Gain.IsDoubtful)), ("on_new_documents", nameof(Gain.OnNewDocuments)),
        ],
        [typeof(PairedTest)] =
        [
            ("mean_difference", nameof(PairedTest.MeanDifference)), ("low", nameof(PairedTest.Low)),
            ("high", nameof(PairedTest.High)), ("p", nameof(PairedTest.P)), ("wins", nameof(PairedTest.Wins)),
            ("ties", nameof(PairedTest.Ties)), ("losses", nameof(PairedTest.Losses)),
        ],
        [typeof(DatasetFailure)] =
            [("dataset", nameof(DatasetFailure.Dataset)), ("reason", nameof(DatasetFailure.Reason))],
        [typeof(MovedQuery)] =
        [
            ("dataset", nameof(MovedQuery.Dataset)), ("query", nameof(MovedQuery.Query)),
            ("before", nameof(MovedQuery.Before)), ("after", nameof(MovedQuery.After)),
        ],
        [typeof(MovedQuery.Side)] =
        [
            ("fitness", nameof(MovedQuery.Side.Fitness)), ("found", nameof(MovedQuery.Side.Found)),
            ("relevant", nameof(MovedQuery.Side.Relevant)), ("hits", nameof(MovedQuery.Side.Hits)),
        ],
        [typeof(MovedQuery.TopHit)] =
            [("text", nameof(MovedQuery.TopHit.Text)), ("grade", nameof(MovedQuery.TopHit.Grade))],
    };

    static readonly JsonSerializerOptions Listed = new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { KeepListed } },
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    static readonly JsonSerializerOptions ByKey = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, OptionsFor<T>());

    public static T? Read<T>(string json) => JsonSerializer.Deserialize<T>(json, OptionsFor<T>());

    static JsonSerializerOptions OptionsFor<T>() => typeof(T) == typeof(RunSettings) ? ByKey : Listed;

    static void KeepListed(JsonTypeInfo type)
    {
        if (type.Kind != JsonTypeInfoKind.Object || Nullable.GetUnderlyingType(type.Type) is not null)
            return;
        var names = Records[type.Type].ToDictionary(one => one.Property, one => one.Stored);
        foreach (var property in type.Properties.ToList())
        {
            if (!names.TryGetValue(property.Name, out var stored))
            {
                type.Properties.Remove(property);
                continue;
            }
            property.Name = stored;
            property.IsRequired |= !property.PropertyType.IsValueType
                && property.AssociatedParameter is { IsNullable: false, HasDefaultValue: false };
        }
    }
}
