#include "passes/simplify/facts.h"

enum { MOST_REMEMBERED_FIELDS = 64 };

static Knowledge *knowledge_of(Simplifier *s, const IrValue *variable) {
    uint32_t index = variable->id - s->first_variable;
    vec_reserve(&s->scratch, &s->knowledge, (size_t)index + 1);
    return &s->knowledge.items[index];
}

FactScope facts_enter(const Simplifier *s) {
    return (FactScope){s->retractions.count, s->specialisations.count, s->recent};
}

void facts_leave(Simplifier *s, const FactScope *scope) {
    while (s->retractions.count > scope->retraction_count) {
        Retraction retraction = vec_pop(&s->retractions);
        if (retraction.field)
            *retraction.field = NULL;
        else
            knowledge_of(s, retraction.variable)->arm = NULL;
    }
    s->specialisations.count = scope->specialisation_count;
    s->recent = scope->recent;
    for (uint32_t i = 0; i < s->recent.count; i++) s->recent.items[i].store = NULL;
    s->region = ++s->region_count;
}

IrValue *resolve(Simplifier *s, IrValue *value) {
    value = ir_replaced(&s->renaming, value);
    if (!ir_is_variable(value)) return value;
    const IrBlock *arm = knowledge_of(s, value)->arm;
    return arm && arm->integer ? arm->integer : value;
}

void replace_with(Simplifier *s, IrValue *variable, IrValue *value) {
    ir_replace(&s->renaming, variable, value);
    if (!ir_is_variable(value)) return;
    // What is rebuilt from its own fields is an object in this arm, but need not be elsewhere.
    if (!ir_made_by(variable, IR_CONSTRUCT)) ir_sharpen(value, variable->rep);
    if (!value->name) value->name = variable->name;
}

IrValue *rename_variable(Simplifier *s, IrValue *variable) {
    IrValue *fresh = ir_variable(s->b.program, variable->name, variable->rep);
    ir_replace(&s->renaming, variable, fresh);
    return fresh;
}

void learn_arm(Simplifier *s, const IrValue *subject, const IrBlock *arm) {
    if (!ir_is_variable(subject) || ir_is_default_arm(arm)) return;
    knowledge_of(s, subject)->arm = arm;
    vec_push(&s->scratch, &s->retractions, (Retraction){.variable = subject});
}

void learn_field(Simplifier *s, const IrInstr *load) {
    if (!ir_is_variable(load->args[0]) || load->index >= MOST_REMEMBERED_FIELDS) return;
    Knowledge *known = knowledge_of(s, load->args[0]);
    if (load->index >= known->field_count) {
        // Another constructor's fields may be there, but none that is still known.
        known->field_count = MIN(load->constructor->arity, MOST_REMEMBERED_FIELDS);
        known->fields = arena_array(&s->scratch, IrValue *, known->field_count);
    }
    known->fields[load->index] = load->result;
    vec_push(&s->scratch, &s->retractions, (Retraction){.field = &known->fields[load->index]});
}

static bool takes(const IrBlock *arm, const IrValue *integer, const IrConstructor *constructor) {
    if (arm->integer) return integer && integer->integer == arm->integer->integer;
    return !arm->constructor || (constructor && constructor->tag == arm->constructor->tag);
}

IrBlock *known_arm(Simplifier *s, const IrValue *subject, const IrInstr *choice) {
    if (choice->block_count == 1) return choice->blocks[0];
    const IrValue *integer = subject->kind == IR_INTEGER ? subject : NULL;
    const IrInstr *maker = ir_made_by(subject, IR_CONSTRUCT);
    const IrConstructor *constructor = maker ? maker->constructor : NULL;
    if (!maker && ir_is_variable(subject) && knowledge_of(s, subject)->arm)
        constructor = knowledge_of(s, subject)->arm->constructor;
    if (!integer && !constructor) return NULL;
    ir_each_block (arm, choice)
        if (takes(arm, integer, constructor)) return arm;
    return NULL;
}

// Whether two instructions on one object take it for the same constructor.
static bool are_alike(const IrInstr *a, const IrInstr *b) {
    return a->constructor->tag == b->constructor->tag &&
           a->constructor->arity == b->constructor->arity;
}

// An arm that never runs may read the object as another constructor. Its fields have other types,
// so they must not stand for those that are known, which would take on their representations.
IrValue *known_field(Simplifier *s, const IrInstr *load) {
    const IrValue *object = load->args[0];
    const IrInstr *maker = ir_made_by(object, IR_CONSTRUCT);
    if (maker) return are_alike(maker, load) ? maker->args[load->index] : NULL;
    if (!ir_is_variable(object)) return NULL;
    const Knowledge *known = knowledge_of(s, object);
    IrValue *field = load->index < known->field_count ? known->fields[load->index] : NULL;
    return field && are_alike(field->definition, load) ? field : NULL;
}

StateFact *known_state(Simplifier *s, const IrValue *instance, uint32_t index) {
    for (uint32_t i = 0; i < s->recent.count; i++)
        if (s->recent.items[i].instance == instance && s->recent.items[i].index == index)
            return &s->recent.items[i];
    return NULL;
}

void learn_state(Simplifier *s, StateFact fact) {
    StateFact *known = known_state(s, fact.instance, fact.index);
    if (known)
        *known = fact;
    else if (s->recent.count < COUNT_OF(s->recent.items))
        s->recent.items[s->recent.count++] = fact;
}

// A new object is not reused, since its two users would share it. A comparison is not, since it
// would no longer merge with its branch; nor is a coercion, whose purpose is a new variable.
static bool is_reusable(const IrInstr *instr) {
    const PrimitiveInfo *info = &primitive_info[instr->primitive];
    if (instr->primitive == PRIM_ARRAY_GET) return true;
    return info->effect <= EFFECT_FAILS && (info->result == 'i' || info->result == 'f') &&
           !ir_compares_integers(instr) && instr->arg_count > 0;
}

void learn_result(Simplifier *s, const IrInstr *primitive) {
    if (is_reusable(primitive))
        s->recent.computed[s->recent.computed_count++ % COUNT_OF(s->recent.computed)] = primitive;
}

static bool computes_the_same(const IrInstr *a, const IrInstr *b) {
    if (a->primitive != b->primitive) return false;
    ir_each_arg (arg, a)
        if (!ir_same_value(arg, b->args[arg_index])) return false;
    return true;
}

IrValue *known_result(const Simplifier *s, const IrInstr *primitive) {
    uint32_t count = MIN(s->recent.computed_count, COUNT_OF(s->recent.computed));
    ARRAY_EACH (earlier, s->recent.computed, count)
        if (computes_the_same(earlier, primitive)) return earlier->result;
    return NULL;
}

IrInstr *known_handler(const IrValue *value) {
    IrInstr *binder = ir_is_variable(value) ? value->definition : NULL;
    return binder && binder->op == IR_INSTALL && binder->result != value ? binder : NULL;
}
