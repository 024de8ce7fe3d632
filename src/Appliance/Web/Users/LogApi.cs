using System.Text.Json;
using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Needs;
using DxNode.Engine.Needs.Adif;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace DxNode.Appliance.Web.Users;

/// <summary><c>/api/log</c>: a user shows, uploads or erases what they have worked. An upload is read as it arrives.</summary>
internal sealed class LogApi(ClusterNode node, Logins logins, Log log)
{
    private const int MostUploads = 4;
    private const long MostBytes = (long)AdifLog.MostMiB << 20;

    private readonly HashSet<string> uploading = [];

    public async Task ShowAsync(Visit visit) => await AnswerAsync(visit, await CallOfAsync(visit), []);

    public async Task UploadAsync(Visit visit)
    {
        visit.Expect("replace");
        var (call, replaces, request) = (await CallOfAsync(visit), visit.Flag("replace"), visit.Context.Request);
        if (request.ContentLength > MostBytes)
        {
            throw new HttpRefusal(StatusCodes.Status413PayloadTooLarge, AdifLog.TooLarge().Message);
        }

        if (uploading.Count >= MostUploads || !uploading.Add(call))
        {
            throw new HttpRefusal(
                StatusCodes.Status503ServiceUnavailable,
                $"The node reads {MostUploads} logs at a time, and one for each call; try again shortly");
        }

        // The reader of the log has the limit, and names it.
        visit.Context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        Task<int> FillAsync(byte[] piece) => request.Body.ReadAtLeastAsync(piece, piece.Length, false).AsTask();

        List<Phrase> report = [];
        try
        {
            await AsUserAsync(visit, call, async () => report = await node.Needs.Import.ImportAsync(call, FillAsync, replaces));
        }
        finally
        {
            uploading.Remove(call);
        }

        log.Info($"{call} from {visit.Address} has uploaded a log. {report[0]}");
        await AnswerAsync(visit, call, report);
    }

    public async Task EraseAsync(Visit visit)
    {
        var call = await CallOfAsync(visit);
        await AsUserAsync(visit, call, () => node.Needs.Store.EraseAsync(call));
        await AnswerAsync(visit, call, []);
    }

    private static void WriteCounts(Utf8JsonWriter json, WorkedCountries worked, uint slots)
    {
        json.WriteNumber("worked", worked.Count(slots, confirmed: false));
        json.WriteNumber("confirmed", worked.Count(slots, confirmed: true));
    }

    private async Task<string> CallOfAsync(Visit visit) => await logins.UserOfAsync(visit)
        ?? throw new HttpRefusal(StatusCodes.Status403Forbidden, "Log in first, with your callsign and password.");

    // What they save is charged to them, as at the prompt, and not to all who visit from their address.
    private async Task AsUserAsync(Visit visit, string call, Func<Task> job)
    {
        var spender = new Spender(node.Shares, call, visit.Peer.Site, () => Trust.Registered);
        try
        {
            spender.Demand(Share.Work);
            await spender.RunAsync(job);
        }
        finally
        {
            spender.End();
        }
    }

    private async Task AnswerAsync(Visit visit, string call, List<Phrase> report)
    {
        var (worked, prefixes) = (await node.Needs.Store.FindAsync(call), node.Atlas.Prefixes);
        var slots = Enumerable.Range(1, Slots.Count - 1).Select(bit => 1u << bit).Where(slot => worked.Count(slot, false) > 0);
        var needed = prefixes.Entities.Where(area => worked[area.Country].Worked == 0);
        await visit.AnswerAsync(json =>
        {
            json.WriteString("call", call);
            json.WriteNumber("most_bytes", MostBytes);
            json.WriteNumber("countries", prefixes.CountryCount);
            WriteCounts(json, worked, Slots.Country);
            json.WriteList("slots", slots, slot =>
            {
                json.WriteString("name", Slots.NamesOf(slot).Single());
                WriteCounts(json, worked, slot);
            });
            json.WriteList("needed", needed.OrderBy(area => area.Prefix, StringComparer.Ordinal), area =>
            {
                json.WriteString("prefix", area.Prefix);
                json.WriteString("name", area.PlainName);
            });
            json.WriteString("report", report.Count > 0 ? string.Join('\n', report) : null);
        });
    }
}
