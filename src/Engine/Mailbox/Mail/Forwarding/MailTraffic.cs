using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Forwarding;

/// <summary>
/// The mail sentences: PC28 to PC33, PC40 and PC42 between neighbours, and PC49, which kills a bulletin everywhere.
/// </summary>
internal sealed class MailTraffic(
    NodeSettings settings,
    EventLoop loop,
    IWorker background,
    Log log,
    Database database,
    NetworkParts network,
    MailTables tables,
    PostOffice office,
    Recipients recipients,
    Handover handover) : ILinkObserver
{
    private readonly Dictionary<Link, (MailSender Sender, MailReceiver Receiver)> ends = [];

    /// <summary>A line for each transfer that is running.</summary>
    public IEnumerable<string> Transfers => ends.SelectMany(
        end => new[] { end.Value.Sender.State, end.Value.Receiver.State }.OfType<string>(),
        (end, state) => $"{end.Key.Call}: {state}");

    public void Register()
    {
        Array.ForEach([28, 29, 30, 31, 32, 33, 40, 42], number => network.Inbox.OnAsync(number, HandleAsync));
        network.Inbox.OnAsync(49, KillAsync);
    }

    public void OnDown(Link link) => ends.Remove(link);

    public void Offer(Link link, IEnumerable<int> numbers) => EndsOf(link).Sender.Offer(numbers);

    /// <summary>The neighbours for which a message waits, after a transfer that failed.</summary>
    public IEnumerable<string> RestingFor(int number) =>
        ends.Where(end => end.Value.Sender.IsResting(number)).Select(end => end.Key.Call);

    /// <param name="number">Null for all.</param>
    public void EndRest(int? number) => ends.Values.ToList().ForEach(end => end.Sender.EndRest(number));

    public void KillEverywhere(Letter bulletin) =>
        Flood(Sentence.Flooded(49, bulletin.From, Sentence.Field(bulletin.Subject)), null);

    private static string Address(Sentence header, int field) => header.Text(field).ToUpperInvariant() is var address
        && Letter.IsAddress(address) ? SendLine.Address(address) : throw header.Fault(field, "is not an address");

    private static int BlockLines(Sentence header, int field) =>
        UserText.TryNumber(header.Optional(field), out var lines) ? lines : 5;

    private void Flood(Sentence kill, Link? from) =>
        network.Flooder.Flood(new Broadcast(null, null, from) { Lane = Lane.Reply }, _ => kill);

    private (MailSender Sender, MailReceiver Receiver) EndsOf(Link link)
    {
        if (!ends.TryGetValue(link, out var pair))
        {
            var receiver = new MailReceiver(link, settings, loop, log, () => pair.Sender.Resume());
            var sender = new MailSender(link, settings.Call, loop, log, handover, () => receiver.State is not null);
            ends[link] = pair = (sender, receiver);
        }

        return pair;
    }

    private async ValueTask<DropReason?> HandleAsync(Link link, Sentence sentence)
    {
        if (!network.Router.IsOurs(sentence))
        {
            return network.Router.Forward(link, sentence, sentence[1]);
        }

        // Mail moves hop by hop.
        if (sentence.Call(2) != link.Call || link.Connection.IsClosed)
        {
            return DropReason.NotItsNode;
        }

        var (sender, receiver) = EndsOf(link);
        if (sentence.Number is 28 or 40)
        {
            return sentence.Number == 28 ? BeginMessage(link, receiver, sentence) : BeginFile(link, receiver, sentence);
        }

        // Both are asked, since a PC42 may mean either.
        var stream = sentence.Integer(3, int.MaxValue);
        if (await receiver.HandleAsync(sentence, stream) | await sender.HandleAsync(sentence.Number, stream))
        {
            return null;
        }

        if (sentence.Number != 42)
        {
            link.Send(Sentence.Direct(42, link.Call, settings.Call, stream));
        }

        return DropReason.Unasked;
    }

    private DropReason? BeginMessage(Link link, MailReceiver receiver, Sentence header)
    {
        var to = recipients.Redirect(Address(header, 3));
        var origin = Callsign.IsStation(header.Optional(13)) ? header.Optional(13) : link.Call;
        var letter = new Letter(to, Address(header, 4), Letter.CleanSubject(header.Indented(8)), header.DateAndTime(5), origin)
        {
            IsPersonal = header.Optional(7) == "1" || Recipients.IsPerson(to),
            WantsReceipt = header.Optional(11) == "1",
            Source = link.Call,
        };
        receiver.Begin(
            $"a message from {letter.From} to {letter.To}", BlockLines(header, 10),
            lines => office.ReceiveAsync(new Post(letter, lines)));
        return null;
    }

    private DropReason? BeginFile(Link link, MailReceiver receiver, Sentence header)
    {
        if (IncomingFiles.PathOf(header.Text(3), header.Optional(4) == "1") is not { } path
            || link.Partner.Privilege < IncomingFiles.LevelFor(path))
        {
            link.Send(Sentence.Direct(42, link.Call, settings.Call, 0));
            return DropReason.NotAllowed;
        }

        var name = string.Join('/', path);
        var asLetter = new Letter(name, link.Call, name, loop.UtcNow, link.Call) { Source = link.Call };
        receiver.Begin($"the file {name}", BlockLines(header, 5), async lines =>
        {
            if (tables.Unwanted.FirstMatch(asLetter, MailKind.File) is null)
            {
                await background.RunAsync(() => IncomingFiles.Store(settings.DataDirectory, path, lines));
                log.Info($"The file {name} has come from {link.Call}");
            }
        });
        return null;
    }

    // It goes on only from a node that had the bulletin, which ends any loop.
    private async ValueTask<DropReason?> KillAsync(Link link, Sentence kill)
    {
        var (from, subject, now) = (kill.Call(1), Sentence.Field(kill.Text(2)), loop.UtcNow);
        try
        {
            var killed = link.IsIsolated ? [] : await database.SaveAsync(sql =>
            {
                var bulletins = sql.Letters(letter => letter is { IsPersonal: false, IsKept: false, Killed: null }
                    && letter.From == from && Sentence.Field(letter.Subject) == subject);
                bulletins.ForEach(letter => sql.Update(letter with { Killed = now }));
                return bulletins;
            });
            killed.ForEach(letter => log.Info($"Message {letter.Number} is killed everywhere, by way of {link.Call}"));
            if (killed.Count > 0)
            {
                Flood(kill, link);
            }

            return link.IsIsolated ? DropReason.Isolated : killed.Count == 0 ? DropReason.Duplicate : null;
        }
        catch (RefusalException)
        {
            return DropReason.TableFull;
        }
    }
}
