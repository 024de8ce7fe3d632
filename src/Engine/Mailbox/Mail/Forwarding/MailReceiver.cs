using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Forwarding;

/// <summary>Takes one message or file at a time from a link, and confirms it only when it is on the disk.</summary>
internal sealed class MailReceiver
{
    private readonly Link link;
    private readonly NodeSettings settings;
    private readonly Log log;
    private readonly LoopTimer silence;
    private readonly Action finished;
    private Transfer? transfer;

    // Away from the low numbers that a neighbour starts with, since PC42 does not say whose stream it means.
    private int stream = 99;

    /// <param name="finished">Called when a transfer is over, well or badly.</param>
    public MailReceiver(Link link, NodeSettings settings, EventLoop loop, Log log, Action finished)
    {
        (this.link, this.settings, this.log, this.finished) = (link, settings, log, finished);
        silence = loop.CreateTimer(() => Abort("the rest of it did not come"));
        link.Connection.Closed += _ => silence.Stop();
    }

    public string? State => transfer is null ? null : $"receiving {transfer.Name}";

    /// <summary>Accepts a header. It ends any transfer that the neighbour had begun before.</summary>
    /// <param name="store">Refuses if the neighbour must keep what it has sent.</param>
    public void Begin(string name, int blockLines, Func<IReadOnlyList<string>, Task> store)
    {
        stream = (stream % 255) + 1;
        transfer = new Transfer(name, Math.Max(blockLines, 1), new MailText(settings.Mail.MessageBytes), store);
        Answer(30);
    }

    /// <returns>False if the sentence belongs to no transfer to us.</returns>
    public async Task<bool> HandleAsync(Sentence sentence, int itsStream)
    {
        if (transfer is not { } running || itsStream != stream || sentence.Number is not (29 or 32 or 42))
        {
            return false;
        }

        if (sentence.Number == 29)
        {
            AddLine(running, sentence.Indented(4));
        }
        else if (sentence.Number == 32)
        {
            await StoreAsync(running);
        }
        else
        {
            Finish();
        }

        return true;
    }

    private void AddLine(Transfer running, string line)
    {
        running.Text.Add(line);
        silence.Start(MailSender.PatienceWith(link));
        if (running.Text.IsTooLong)
        {
            Abort($"it is over the limit of {settings.Mail.MessageBytes} bytes (message_kib in [mail])");
        }
        else if (++running.LineCount % running.BlockLines == 0)
        {
            Answer(31);
        }
    }

    private async Task StoreAsync(Transfer ended)
    {
        silence.Stop();
        try
        {
            await ended.Store(ended.Text.Lines);
            Answer(33);
            Finish();
        }
        catch (RefusalException refusal)
        {
            Abort(refusal.Message);
        }
    }

    private void Abort(string reason)
    {
        log.Recurring($"{link.Call} must keep {transfer?.Name}: {reason}");
        Answer(42);
        Finish();
    }

    private void Finish()
    {
        silence.Stop();
        transfer = null;
        finished();
    }

    private void Answer(int number)
    {
        link.Send(Sentence.Direct(number, link.Call, settings.Call, stream));
        silence.Start(MailSender.PatienceWith(link));
    }

    private sealed record Transfer(string Name, int BlockLines, MailText Text, Func<IReadOnlyList<string>, Task> Store)
    {
        public int LineCount { get; set; }
    }
}
