namespace RankEvolve.Data.Formats;

/// <summary>SQuAD's articles, as pairs of a question and the paragraph that answers it.</summary>
static class Squad
{
    public const string Layout = "SQuAD";

    /// <summary>Any other record is returned as it is.</summary>
    public static IEnumerable<Node> Questions(Node article, FileAccount account)
    {
        if (Node.In(article["paragraphs"]).FirstOrDefault()?["context"] is not string)
            return [article];
        account.Layout = Layout;
        var title = (article["title"] as string)?.Replace('_', ' ');

        // A paragraph that answers nothing is still a document.
        return from paragraph in Node.In(article["paragraphs"])
               from asked in Node.In(paragraph["qas"]).Where(one => one["isimpossible"] is not "true").DefaultIfEmpty()
               select Node.Of(
                   paragraph.Place,
                   ("question_id", asked?["id"]),
                   ("question", asked?["question"]),
                   ("title", title),
                   ("context", paragraph["context"]));
    }
}
