using DxNode.Engine.Commands;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.LinKt;

internal sealed class BoxCheckCommand(EventLoop loop, StationTexts texts, Outbound outbound)
{
    private readonly HashSet<string> calling = new(StringComparer.OrdinalIgnoreCase);

    public Command Declare() => new("boxcheck <script> [<text>]", "Calls a BBS and shows its list of messages.", CheckAsync)
    {
        Privilege = 5,
        Help = """
            The connect script logs in, and its last line asks for the list:
              '>' 'LL 30'
            The list is read by the layouts in boxcheck.dat, or the built-in ones for
            FBB, BPQ and DieBox. With a text, only messages that contain it are shown.
            """,
    };

    private static string Row(BoxMessage message) =>
        ($"{message.Number,6} {message.Date,-9} {message.Bytes,6} {message.Lifetime,4} {message.To,-8} {message.At,-6} "
        + $"{message.From,-6} {message.Subject}").TrimEnd();

    private async Task CheckAsync(Request request)
    {
        var (name, wanted) = UserText.FirstWord(request.RequiredText());
        var visit = ScriptTarget.IsName(name) ? await VisitAsync(name) : throw request.Misuse("That is not a script's name.");
        var failure = await visit.Ended;
        if (visit.Layout is null)
        {
            throw new RefusalException(failure is not null
                ? $"The call to {name} failed: {failure}{visit.LastWords}"
                : $"{name} sent no list that a layout fits; it said '{UserText.Excerpt(visit.FirstAnswer ?? "", 100)}'");
        }

        var rows = visit.Messages.Select(Row).Where(row => row.Contains(wanted, StringComparison.OrdinalIgnoreCase)).ToList();
        request.Reply(Row(new BoxMessage("Number", "Date", "Bytes", "Days", "To", "At", "From", "Subject")));
        request.Reply(rows);
        request.Reply($"{rows.Count} of {visit.Messages.Count} messages at {name}, read as {visit.Layout.Name}"
            + (failure is null ? "" : $". The list may be cut short: {failure}"));
    }

    private async Task<BoxVisit> VisitAsync(string name)
    {
        var plan = await outbound.PlanAsync(new ScriptTarget(name));
        var (script, layouts) = (plan.Script, texts.Layouts);
        if (!calling.Add(name))
        {
            throw new RefusalException($"{name} is being called already");
        }

        try
        {
            var visit = new BoxVisit(await outbound.DialAsync(plan, name), script, layouts, loop);
            await visit.Ended;
            return visit;
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException($"The call to {name} failed: {script.Target}: {refusal.Message}");
        }
        finally
        {
            calling.Remove(name);
        }
    }
}
